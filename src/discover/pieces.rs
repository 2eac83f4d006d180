//! Guessing the shape: the pieces of the set of seeds on which the leading position is an affine function.

use rustc_hash::FxHashMap;

use super::cells::cover;
use super::generic::Generic;
use super::lattice::{Lattice, Vector, moved, short_vectors};
use super::survey::{Course, Survey};
use super::symbols::{Symbols, exponents_of, substituted, variables};
use crate::algebra::{Poly, Var};
use crate::budget;
use crate::logic::{Condition, Facts};
use crate::sorting::Arrange;

/// A piece is grown from so many seeds, and the largest is kept.
const STARTS: usize = 8;
const MOST_PIECES: usize = 24;
/// About so many directions, or linear forms, are tried.
const MOST_VECTORS: f64 = 400.0;

/// Seeds that one family serves.
#[derive(Clone)]
pub struct Piece {
    pub indices: Vec<Var>,
    /// The parameters of a seed, and its exponents, as functions of the indices.
    pub parameters: Vec<Poly>,
    pub seed: Vec<Poly>,
    /// The position that leads the reduced image. `None` in the kernel.
    pub lead: Option<Vec<Poly>>,
    /// What the indices satisfy, besides being natural numbers.
    pub condition: Condition,
    pub course: Course,
    /// The exponents of the monomials that tell the course, after the lead.
    pub landmarks: Vec<Vec<Poly>>,
    /// The number of each sample, and its indices.
    pub samples: Vec<(usize, Vector)>,
}

impl Piece {
    /// All that holds of the indices.
    pub fn domain(&self) -> Condition {
        Condition::naturals(self.indices.iter().copied()).and(&self.condition)
    }
}

pub struct Shape {
    pub symbols: Symbols,
    /// The least that holds the seeds.
    lattice: Lattice,
    /// The exponents of a seed, as functions of its parameters.
    pub seed: Vec<Poly>,
    pub pieces: Vec<Piece>,
    /// The samples that follow no pattern that was seen.
    pub strays: Vec<usize>,
    /// Whether each seed lies in exactly one piece, and those that were kept back agree.
    pub is_confirmed: bool,
}

/// A sample that no piece has taken yet.
struct Point {
    number: usize,
    /// Its parameters, and then the exponents of the monomials that tell its course.
    graph: Vector,
    course: Course,
}

impl Point {
    fn lies_on(&self, (lattice, like): &(Lattice, &Point)) -> bool {
        self.is_like(like) && lattice.contains(&self.graph)
    }

    fn is_like(&self, other: &Point) -> bool {
        (self.course, self.graph.len()) == (other.course, other.graph.len())
    }
}

impl Shape {
    pub fn guess(generic: &Generic, survey: &Survey) -> Shape {
        let count = generic.field().generator_count();
        let mut seeds: Vec<Vector> = survey.samples.iter().map(|it| exponents_of(&it.seed, count)).collect();
        if seeds.is_empty() {
            seeds.push(vec![0; count]);
        }
        let lattice = Lattice::naturally_through(&seeds);
        let symbols = Symbols::new(generic.field(), lattice.rank());
        let seed = lattice.point(&symbols.parameters);
        let mut shape =
            Shape { symbols, lattice, seed, pieces: Vec::new(), strays: Vec::new(), is_confirmed: false };

        let points = survey.samples.iter().zip(&seeds).enumerate().map(|(number, (sample, seed))| {
            let (course, landmarks) = survey.course(sample);
            let exponents = landmarks.into_iter().flat_map(|monomial| exponents_of(monomial, count));
            Point {
                number,
                graph: shape.lattice.coordinates(seed).into_iter().flatten().chain(exponents).collect(),
                course,
            }
        });
        let (points, kept_back): (Vec<Point>, Vec<Point>) =
            points.partition(|point| survey.samples[point.number].seed.degree() < survey.degree - 1);
        let regions =
            shape.cut(&points, |point| 2 * survey.samples[point.number].seed.degree() > survey.degree);
        let seeds = |point: &Point| shape.symbols.point(shape.symbols.parameters.iter().zip(&point.graph));
        let within =
            |region: &Condition| Vec::from_iter(kept_back.iter().filter(|it| region.holds(&seeds(it))));
        let agrees =
            |(region, graph): &(Condition, _)| within(region).iter().all(|point| point.lies_on(graph));
        let conditions: Vec<&Condition> = regions.iter().map(|(region, _)| region).collect();
        shape.is_confirmed = regions.iter().all(agrees) && shape.is_partition(generic, &conditions);
        if !shape.is_confirmed {
            // Some pieces have then learnt their samples by heart, and thin ones are slices of a pattern that was missed.
            let goes_on = |it: &(Condition, _)| agrees(it) && within(&it.0).len() > 1;
            let go_on: Vec<bool> = regions.iter().map(goes_on).collect();
            for (piece, goes_on) in std::mem::take(&mut shape.pieces).into_iter().zip(go_on) {
                let is_thick = piece.indices.len() + 1 >= shape.lattice.rank();
                match (goes_on && is_thick) || (piece.lead.is_none() && piece.indices.is_empty()) {
                    true => shape.pieces.push(piece),
                    false => shape.strays.extend(piece.samples.iter().map(|(number, _)| number)),
                }
            }
        }
        shape.pieces.arrange_by_key(|piece| (std::cmp::Reverse(piece.indices.len()), piece.samples[0].0));
        shape
    }

    /// The parameters of the seeds with these exponents.
    pub fn parameters_of(&self, exponents: &[Poly]) -> Vec<Poly> {
        self.lattice.solve(exponents).0
    }

    /// Takes the largest piece off the points, again and again. Returns the seeds and the graph of each.
    fn cut<'a>(
        &mut self,
        points: &'a [Point],
        is_far: impl Fn(&Point) -> bool,
    ) -> Vec<(Condition, (Lattice, &'a Point))> {
        let rank = self.symbols.parameters.len();
        let largest = ((MOST_VECTORS.powf(1.0 / rank.max(1) as f64) as i64 - 1) / 2).clamp(1, 6);
        let vectors = short_vectors(rank, largest);
        let (mut left, mut regions): (Vec<&Point>, _) = (points.iter().collect(), Vec::new());
        while !left.is_empty() && self.pieces.len() < MOST_PIECES {
            let by_seed: FxHashMap<&[i64], &Point> = left.iter().map(|it| (&it.graph[..rank], *it)).collect();
            let starts = left.iter().step_by(left.len().div_ceil(STARTS));
            let graphs = starts.map(|start| (graph_at(start, &by_seed, &vectors), *start));
            let size = |graph: &(Lattice, &Point)| left.iter().filter(|point| point.lies_on(graph)).count();
            let Some(graph) = graphs.max_by_key(size) else { break };
            let (mut inside, rest): (Vec<&Point>, _) = left.iter().partition(|point| point.lies_on(&graph));
            left = rest;
            if inside.len() == 1 && is_far(inside[0]) {
                self.strays.push(inside[0].number);
                continue;
            }
            // A pattern that ends within the samples is no pattern: each of its seeds gets a rule of its own.
            if !inside.iter().any(|point| is_far(point)) {
                left.extend(inside.split_off(1));
            }
            let is_inside = |point: &&Point| inside.iter().any(|it| it.number == point.number);
            let seed = |point: &Point| point.graph[..rank].to_vec();
            let (within, without): (Vec<_>, Vec<_>) = points.iter().partition(is_inside);
            let [within, without] =
                [within, without].map(|part| part.into_iter().map(seed).collect::<Vec<_>>());
            let Some(cells) = cover(&within, &without, &vectors) else {
                self.strays.extend(inside.iter().map(|point| point.number));
                continue;
            };
            for cell in cells {
                let members: Vec<&Point> =
                    inside.iter().copied().filter(|it| cell.contains(&seed(it))).collect();
                let region = cell.condition(&variables(&self.symbols.parameters));
                self.pieces.push(self.piece(&members, &region));
                regions.push((region, graph.clone()));
            }
        }
        self.strays.extend(left.iter().map(|point| point.number));
        regions
    }

    fn piece(&self, members: &[&Point], region: &Condition) -> Piece {
        let all = &self.symbols.parameters;
        let graph = Lattice::through(&members.iter().map(|point| point.graph.clone()).collect::<Vec<_>>());
        let indices: Vec<Var> = graph.pivots().iter().map(|&pivot| all[pivot]).collect();
        let mut parameters = graph.point(&indices);
        let exponents = parameters.split_off(all.len());
        let mut landmarks = exponents.chunks(self.seed.len()).map(<[Poly]>::to_vec);
        let (lead, landmarks) = (landmarks.next(), landmarks.collect());
        let seed: Vec<Poly> = self.seed.iter().map(|it| substituted(it, all, &parameters)).collect();
        let condition = Condition::all(seed.iter().map(Condition::nonnegative))
            .and(&region.map(&|poly| substituted(poly, all, &parameters)));
        let condition = Facts::naturals(indices.iter().copied()).minimize(&condition);
        let samples =
            members.iter().filter_map(|it| Some((it.number, graph.coordinates(&it.graph)?))).collect();
        Piece { indices, parameters, seed, lead, condition, course: members[0].course, landmarks, samples }
    }

    fn is_partition(&self, generic: &Generic, regions: &[&Condition]) -> bool {
        let field = generic.field();
        let theta = variables(&field.thetas().collect::<Vec<_>>());
        let seeds = Facts::default().with(&generic.is_seed(&self.seed));
        let is_apart = |(position, region): (usize, &&Condition)| {
            regions[..position].iter().all(|earlier| !seeds.admit(&region.and(earlier)))
        };
        Facts::default().with(&generic.is_seed(&theta)).imply(&self.lattice.condition(&theta))
            && seeds.imply(&Condition::any(regions.iter().copied().cloned()))
            && regions.iter().enumerate().all(is_apart)
    }
}

/// The lattice of the shortest directions along which the graph runs straight from a point.
fn graph_at(start: &Point, by_seed: &FxHashMap<&[i64], &Point>, directions: &[Vector]) -> Lattice {
    let columns = || 0..start.graph.len();
    let mut slopes: Vec<Vector> = Vec::new();
    for direction in directions {
        budget::spend(4);
        let near = |graph: &[i64]| by_seed.get(&graph[..direction.len()]).filter(|it| it.is_like(start));
        let Some(next) = near(&moved(&start.graph, 1, direction)) else { continue };
        let slope = moved(&next.graph, -1, &start.graph);
        let goes_on = |by: &Vector| {
            let further = moved(&next.graph, 1, by);
            near(&further).is_some_and(|point| point.graph == further)
        };
        let wider = [&slopes[..], std::slice::from_ref(&slope)].concat();
        let pivots = || Lattice::spanned(&start.graph, wider.clone(), 0..direction.len()).rank();
        if wider.iter().all(goes_on) && pivots() == wider.len() {
            slopes = wider;
        }
    }
    Lattice::spanned(&start.graph, slopes, columns())
}
