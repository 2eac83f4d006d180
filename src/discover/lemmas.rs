//! The lemmas that the proof of a family needs, as statements.

use super::array::{Array, power_formula};
use super::cells::Cell;
use super::edge::{Argument, Edge};
use super::lattice::form;
use super::preimage::Preimages;
use super::symbols::{substituted, variables};
use crate::algebra::{Poly, Ring, Scalar, Var};
use crate::family::Statement;
use crate::logic::{Condition, Facts};
use crate::notation::{Formula, Name, Names, Operation, Relation};

pub struct Lemmas<'a> {
    pub whole: &'a Preimages<'a>,
    /// The name of the family.
    pub family: &'a str,
    /// The name of the definition of its array.
    pub array: &'a Name,
}

impl Lemmas<'_> {
    pub fn zero(&self, cells: &[Cell]) -> Vec<Statement> {
        let coordinates = &self.whole.array.coordinates;
        let claim =
            compared_with_zero(self.whole.entry(self.array, &variables(coordinates)), Relation::Equal);
        let given = self.within(cells, coordinates);
        Vec::from_iter((!cells.is_empty()).then(|| self.statement("zero", coordinates, &given, claim)))
    }

    /// Those that make the argument about an edge. `name_of` gives its array a definition.
    pub fn about(&self, edge: &Edge, name_of: impl FnOnce(&Array) -> Name) -> Option<Vec<Statement>> {
        let (whole, coordinates) = (self.whole, &edge.array.coordinates);
        if coordinates.is_empty() {
            return Some(Vec::new());
        }
        let own = variables(coordinates);
        let up_to_limits = Condition::all(
            edge.limits.iter().zip(&own).map(|(last, it)| Condition::nonnegative(&(last - it))),
        );
        let in_box = up_to_limits.and(&Condition::naturals(coordinates.iter().copied()));

        let entries = whole.instances.iter().flat_map(|instance| {
            let entries = edge.entries(whole, instance).into_iter();
            entries.map(|(at, is_reached)| (Preimages::joined(instance, &at), is_reached))
        });
        let (alive, dead): (Vec<_>, Vec<_>) = entries.partition(|(_, is_reached)| *is_reached);
        let [alive, dead] =
            [alive, dead].map(|part| part.into_iter().map(|(point, _)| point).collect::<Vec<_>>());
        let dead = self.within(&whole.describe(&edge.array, &dead, &alive)?, coordinates);
        let nonzero =
            Condition::all([in_box.clone(), edge.array.inside().map(&|poly| whole.in_indices(poly)), !&dead]);

        let offset: Vec<Poly> =
            edge.array.position.iter().zip(&whole.shape.seed).map(|(a, b)| a - b).collect();
        let in_whole = whole.array.coordinates_of(&offset)?;
        if let Argument::Product = edge.argument {
            let claim = compared_with_zero(whole.entry(self.array, &in_whole), Relation::Unequal);
            return Some(vec![self.statement("edge", coordinates, &nonzero, claim)]);
        }

        let name = name_of(&edge.array);
        let sign = |relation| compared_with_zero(whole.entry(&name, &own), relation);
        let mut lemmas = vec![
            self.statement("sign", coordinates, &up_to_limits, sign(Relation::AtLeast)),
            self.statement("positive", coordinates, &nonzero, sign(Relation::Greater)),
        ];
        // The entry of the whole array, where some coordinates of the edge are fixed.
        let link = |title: &str, fixed: &[Var], level: &[Poly], value: Formula| {
            let there = |poly: &Poly| substituted(poly, fixed, level);
            let (ours, theirs) =
                (Vec::from_iter(own.iter().map(there)), Vec::from_iter(in_whole.iter().map(there)));
            let inverses = whole.array.units.iter().filter_map(Scalar::inverse).zip(theirs.clone());
            let units = edge.array.units.iter().cloned().zip(ours).chain(inverses);
            let claim = whole
                .entry(self.array, &theirs)
                .compared(Relation::Equal, power_formula(whole.symbols(), units) * value);
            let free: Vec<Var> = coordinates.iter().copied().filter(|var| !fixed.contains(var)).collect();
            self.statement(title, &free, &in_box.map(&there), claim)
        };
        match &edge.argument {
            Argument::Telescoped { across, factor, rest } => {
                // Signs say nothing about a term that vanishes.
                lemmas.retain(|_| !factor.is_zero());
                let (fixed, levels) = ([coordinates[*across]], [0, 1].map(|level| [Poly::integer(level)]));
                let [top, second] = levels.each_ref().map(|level| {
                    whole.entry(
                        &name,
                        &own.iter().map(|it| substituted(it, &fixed, level)).collect::<Vec<_>>(),
                    )
                });
                let factored = |poly: &Poly| whole.symbols().factored(&poly.clone().into());
                let terms = [(factor, second), (rest, top.clone())]
                    .into_iter()
                    .filter(|(weight, _)| !weight.is_zero());
                let second = Formula::sum(terms.map(|(weight, entry)| factored(weight) * entry));
                lemmas.extend([
                    link("edge", &fixed, &levels[0], top),
                    link("next", &fixed, &levels[1], second),
                ]);
            }
            _ if name != *self.array => lemmas.push(link("edge", &[], &[], whole.entry(&name, &own))),
            _ => {}
        }
        Some(lemmas)
    }

    fn within(&self, cells: &[Cell], coordinates: &[Var]) -> Condition {
        let point = variables(&[&self.whole.piece.indices[..], coordinates].concat());
        Condition::any(cells.iter().map(|cell| cell.condition(&point)))
    }

    /// A claim about the instances of the family, by induction on the sum of the coordinates.
    fn statement(&self, title: &str, coordinates: &[Var], given: &Condition, claim: Formula) -> Statement {
        let (piece, symbols) = (self.whole.piece, self.whole.symbols());
        let given = Facts::default().minimize(&piece.domain().and(given));
        Statement {
            name: format!("{}_{title}", self.family).into(),
            variables: symbols.names(&[&piece.indices[..], coordinates].concat()),
            body: Formula::operation(Operation::Implies, [symbols.condition(&given), claim]),
            measure: Some(symbols.poly(&form(&vec![1; coordinates.len()], &variables(coordinates)))),
        }
    }
}

fn compared_with_zero(value: Formula, relation: Relation) -> Formula {
    value.compared(relation, Formula::integer(0))
}
