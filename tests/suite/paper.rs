//! The rules that rns finds, or has in its library, against those that Du and Raab print.

use crate::support::printed;

/// Runs a script that lists `cases`, checks that all hold, and counts them. In it, `agrees` says whether
/// the instance at a monomial is a number times the paper's Q there.
fn checked_cases(script: &str) -> usize {
    let agrees = "
        def is_number(f) = degree(numerator(f)) == 0 and degree(denominator(f)) == 0
        def agrees(S, monomial, q) = is_number(instance(S, monomial).preimage/(q*monomial))";
    printed(&format!("{agrees}{script}\nassert all(cases)\nlen(cases)"))[0].parse().unwrap()
}

#[test]
fn the_rules_for_tan_are_the_papers() {
    let script = "
        field Tan { x' = 1, t' = t^2 + 1 }
        let S = complete(rules(operator(Tan, denominator: t^2 + 1), lex(x, t)))
        def q(i, j) = if j >= 1 then 1/t else x*t^2 + (i + 1)*t + x
        let cases = [agrees(S, x^i*t^j, q(i, j)) for i in 0..7 for j in 0..7 if j != 3]";
    assert_eq!(checked_cases(script), 56);
}

#[test]
fn the_rules_for_tan_of_log_are_the_papers() {
    let script = "
        field TanLog { x' = 1, l' = 1/x, t' = (t^2 + 1)/x }
        let S = complete(rules(operator(TanLog, denominator: t^2 + 1), lex(t, l, x)))
        def q5(i, j, k) = (k - 1)*(k - 2)*t^2 - i*(k - 2)*t - j*(k - 2)*t/l + i^2 + 2 - k - k^2 + 2*i*j/l + j*(j - 1)/l^2
        def q6(i, j, k) = (k - 1)*(k - 2)*l*t^2 - (j + 1)*(k - 2)*t - (k - 1)*(k + 2)*l + i*(j + 1) + j*(j + 1)/l
        def q(i, j, k) = if k >= 1 then 1/t else if i != 0 then q5(i, j, k) else q6(i, j, k)
        let cases = [agrees(S, x^i*l^j*t^k, q(i, j, k)) for i in 0..4 for j in 0..4 for k in 0..5 if k != 3]";
    assert_eq!(checked_cases(script), 125);
}

/// The paper's b[j, 1], b[j, 2], … solve a linear system. Here it is solved from the first row down, for
/// a right-hand side that is linear in b[j, 1], which the last row then fixes.
#[test]
fn the_even_airy_rules_are_multiples_of_the_papers() {
    let script = "
        use std.airy
        def b(i, n, m, first) =
          if m == 1 then first
          else if m == 2 then i + 1 - n/2 - (i + 1)*first
          else -((-1)^m*(i + 3 - m)*binomial(n, m - 2)*first + (2*n - 2*m + 5)*b(i, n, m - 1, first))/(2*m - 3)
        def last_row(i, n, first) = (-1)^n*(i + 1 - n)*first + b(i, n, n + 1, first)
        def b1(i, n) = if n == 0 then 1 else last_row(i, n, 0)/(last_row(i, n, 0) - last_row(i, n, 1))
        def q(i, n) = b1(i, n)*sum((-1)^m*binomial(n, m)*x^(1 - m)*(Ai'/Ai)^(2*m) for m in 0..n) +
          sum(b(i, n, m + 1, b1(i, n))*x^(-m)*(Ai'/Ai)^(2*m - 1) for m in 1..n)
        let cases = [agrees(airy, x^i*Ai^(2*n), q(i, n)) for n in 0..10 for i in max(n - 1, 0)..n + 5]";
    assert_eq!(checked_cases(script), 76);
}
