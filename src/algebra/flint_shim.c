/* The calls that rns makes into FLINT. Polynomials cross as flat arrays of words, so that no struct
 * layout is repeated in Rust and the same code serves FLINT 2.9 and 3.
 *
 * A polynomial is its number of terms, then for each term: one exponent per variable, 1 if the
 * coefficient is negative, the number of its words, and those words, least significant first. */

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>

/* Asks the caller for room for `count` more words of output. */
typedef ulong *(*rns_reserve)(void *output, size_t count);

static const ulong *read_poly(fmpz_mpoly_t poly, const ulong *input, const fmpz_mpoly_ctx_t ctx) {
    fmpz_t coefficient;
    fmpz_init(coefficient);
    for (ulong terms = *input++; terms > 0; terms--) {
        const ulong *exponents = input;
        input += fmpz_mpoly_ctx_nvars(ctx);
        fmpz_set_ui_array(coefficient, input + 2, input[1]);
        if (input[0]) fmpz_neg(coefficient, coefficient);
        input += 2 + input[1];
        fmpz_mpoly_push_term_fmpz_ui(poly, coefficient, exponents, ctx);
    }
    fmpz_clear(coefficient);
    return input;
}

static void write_poly(void *output, rns_reserve reserve, const fmpz_mpoly_t poly, const fmpz_mpoly_ctx_t ctx) {
    slong variables = fmpz_mpoly_ctx_nvars(ctx), terms = fmpz_mpoly_length(poly, ctx);
    fmpz_t coefficient;
    fmpz_init(coefficient);
    *reserve(output, 1) = terms;
    for (slong term = 0; term < terms; term++) {
        fmpz_mpoly_get_term_coeff_fmpz(coefficient, poly, term, ctx);
        slong words = fmpz_size(coefficient);
        ulong *slot = reserve(output, variables + 2 + words);
        fmpz_mpoly_get_term_exp_ui(slot, poly, term, ctx);
        slot[variables] = fmpz_sgn(coefficient) < 0;
        slot[variables + 1] = words;
        fmpz_abs(coefficient, coefficient);
        fmpz_get_ui_array(slot + variables + 2, words, coefficient);
    }
    fmpz_clear(coefficient);
}

/* Reads two polynomials and writes their gcd. Returns 0 on failure. */
int rns_gcd(size_t variables, const ulong *input, void *output, rns_reserve reserve) {
    fmpz_mpoly_ctx_t ctx;
    fmpz_mpoly_t left, right, gcd;
    fmpz_mpoly_ctx_init(ctx, variables, ORD_LEX);
    fmpz_mpoly_init(left, ctx);
    fmpz_mpoly_init(right, ctx);
    fmpz_mpoly_init(gcd, ctx);
    read_poly(right, read_poly(left, input, ctx), ctx);
    int done = fmpz_mpoly_gcd(gcd, left, right, ctx);
    if (done) write_poly(output, reserve, gcd, ctx);
    fmpz_mpoly_clear(left, ctx);
    fmpz_mpoly_clear(right, ctx);
    fmpz_mpoly_clear(gcd, ctx);
    fmpz_mpoly_ctx_clear(ctx);
    return done;
}

/* Reads a polynomial and writes each irreducible factor after its multiplicity. Returns 0 on failure. */
int rns_factor(size_t variables, const ulong *input, void *output, rns_reserve reserve) {
    fmpz_mpoly_ctx_t ctx;
    fmpz_mpoly_t poly;
    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_ctx_init(ctx, variables, ORD_LEX);
    fmpz_mpoly_init(poly, ctx);
    fmpz_mpoly_factor_init(factors, ctx);
    read_poly(poly, input, ctx);
    int done = fmpz_mpoly_factor(factors, poly, ctx);
    for (slong index = 0; done && index < factors->num; index++) {
        *reserve(output, 1) = fmpz_get_ui(factors->exp + index);
        write_poly(output, reserve, factors->poly + index, ctx);
    }
    fmpz_mpoly_factor_clear(factors, ctx);
    fmpz_mpoly_clear(poly, ctx);
    fmpz_mpoly_ctx_clear(ctx);
    return done;
}

/* Returns 1 if the number with these words, least significant first, is proved prime. */
int rns_is_prime(const ulong *words, size_t count) {
    fmpz_t number;
    fmpz_init(number);
    fmpz_set_ui_array(number, words, count);
    int answer = fmpz_is_prime(number);
    fmpz_clear(number);
    return answer;
}

/* Frees the caches of a thread that is about to end. */
void rns_release_thread(void) { flint_cleanup(); }
