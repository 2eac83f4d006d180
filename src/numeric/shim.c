/* The calls that rns makes into Arb and Calcium. They are libraries of their own beside FLINT 2, and parts of
 * FLINT 3. A ball is opaque to Rust, which only knows its size. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz_vec.h>
#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#include <flint/acb_calc.h>
#include <flint/acb_elliptic.h>
#include <flint/acb_hypgeom.h>
#include <flint/acb_poly.h>
#include <flint/ca.h>
#include <flint/ca_vec.h>
#include <flint/qqbar.h>
#else
#include <acb.h>
#include <acb_calc.h>
#include <acb_elliptic.h>
#include <acb_hypgeom.h>
#include <acb_poly.h>
#include <calcium/ca.h>
#include <calcium/ca_vec.h>
#include <calcium/qqbar.h>
#endif

_Static_assert(sizeof(acb_struct) == 12 * sizeof(ulong), "`Ball` in ball.rs has this size");

#define COUNT(array) (int)(sizeof(array) / sizeof(*array))
#define UNARY(name, call) static void name(acb_t r, const acb_t z, slong p) { call; }
#define OF_RECIPROCAL(name, f) UNARY(name, acb_inv(r, z, p); f(r, r, p))

static int is_below(const acb_t z, slong bits) {
    mag_t size;
    mag_init(size);
    acb_get_mag(size, z);
    int is_small = mag_cmp_2exp_si(size, bits) < 0;
    mag_clear(size);
    return is_small;
}

OF_RECIPROCAL(acoth, acb_atanh)
OF_RECIPROCAL(asec, acb_acos)
OF_RECIPROCAL(acsc, acb_asin)
OF_RECIPROCAL(asech, acb_acosh)
OF_RECIPROCAL(acsch, acb_asinh)
UNARY(cube_root, acb_root_ui(r, z, 3, p))
UNARY(absolute, acb_abs(acb_realref(r), z, p); arb_zero(acb_imagref(r)))
UNARY(acot, if (acb_is_zero(z)) acb_acos(r, z, p); else { acb_inv(r, z, p); acb_atan(r, r, p); })
UNARY(fresnels, acb_hypgeom_fresnel(r, NULL, z, 1, p))
UNARY(fresnelc, acb_hypgeom_fresnel(NULL, r, z, 1, p))
UNARY(li, acb_hypgeom_li(r, z, 0, p))
UNARY(lambert_w, fmpz_t branch = {0}; acb_lambertw(r, z, branch, 0, p))
UNARY(airy_ai, acb_hypgeom_airy(r, NULL, NULL, NULL, z, p))
UNARY(airy_ai_prime, acb_hypgeom_airy(NULL, r, NULL, NULL, z, p))
UNARY(airy_bi, acb_hypgeom_airy(NULL, NULL, r, NULL, z, p))
UNARY(airy_bi_prime, acb_hypgeom_airy(NULL, NULL, NULL, r, z, p))

UNARY(floor_of, if (acb_is_real(z)) acb_real_floor(r, z, 0, p); else acb_indeterminate(r))
UNARY(ceiling_of, if (acb_is_real(z)) acb_real_ceil(r, z, 0, p); else acb_indeterminate(r))
UNARY(heaviside, acb_sgn(r, z, p); acb_add_ui(r, r, 1, p); acb_mul_2exp_si(r, r, -1))
UNARY(zeta, if (is_below(z, 10)) acb_zeta(r, z, p); else acb_indeterminate(r))
UNARY(trigamma, acb_t one; acb_init(one); acb_one(one); acb_polygamma(r, one, z, p); acb_clear(one))

#define OF_SEVERAL(name, call) static void name(acb_t r, const acb_srcptr *a, slong p) { call; }

OF_SEVERAL(max, acb_real_max(r, a[0], a[1], 0, p))
OF_SEVERAL(min, acb_real_min(r, a[0], a[1], 0, p))
OF_SEVERAL(around, acb_set(r, a[0]); arb_add_error(acb_realref(r), acb_realref(a[1])))
OF_SEVERAL(uppergamma, acb_hypgeom_gamma_upper(r, a[0], a[1], 0, p))
OF_SEVERAL(lowergamma, acb_hypgeom_gamma_lower(r, a[0], a[1], 0, p))
OF_SEVERAL(hyp2f1, acb_hypgeom_2f1(r, a[0], a[1], a[2], a[3], 0, p))
OF_SEVERAL(assoc_laguerre, acb_hypgeom_laguerre_l(r, a[0], a[1], a[2], p))
OF_SEVERAL(gegenbauer, acb_hypgeom_gegenbauer_c(r, a[0], a[1], a[2], p))
OF_SEVERAL(jacobi, acb_hypgeom_jacobi_p(r, a[0], a[1], a[2], a[3], p))
OF_SEVERAL(laguerre, acb_t zero; acb_init(zero); acb_hypgeom_laguerre_l(r, a[0], zero, a[1], p); acb_clear(zero))
OF_SEVERAL(legendre, acb_t zero; acb_init(zero); acb_hypgeom_legendre_p(r, a[0], zero, a[1], 0, p); acb_clear(zero))
OF_SEVERAL(elliptic_f, acb_elliptic_f(r, a[0], a[1], 0, p))
OF_SEVERAL(elliptic_e_inc, acb_elliptic_e_inc(r, a[0], a[1], 0, p))

/* Only where 1 - n sin^2 and 1 - m sin^2 stay positive. Elsewhere Arb integrates numerically, for seconds. */
static void elliptic_pi(acb_t r, const acb_srcptr *a, slong p) {
    arb_t largest, gap;
    arb_init(largest);
    arb_init(gap);
    arb_sin(largest, acb_realref(a[1]), p);
    arb_sqr(largest, largest, p);
    if (fabs(arf_get_d(arb_midref(acb_realref(a[1])), ARF_RND_NEAR)) > 1.5) arb_one(largest);
    int is_tame = acb_is_real(a[1]);
    for (int at = 0; at <= 2; at += 2) {
        arb_one(gap);
        arb_submul(gap, acb_realref(a[at]), largest, p);
        is_tame = is_tame && acb_is_real(a[at]) && arb_is_positive(gap);
    }
    if (is_tame) acb_elliptic_pi_inc(r, a[0], a[1], a[2], 0, p);
    else acb_indeterminate(r);
    arb_clear(largest);
    arb_clear(gap);
}

/* (z/2)^(n + 1) times the regularised 1F2(1; 3/2, n + 3/2; sign z^2/4). */
static void struve(acb_t r, const acb_t n, const acb_t z, int sign, slong p) {
    acb_ptr all = _acb_vec_init(5), upper = all, lower = all + 1, half = all + 3, square = all + 4;
    acb_one(upper);
    acb_set_d(lower, 1.5);
    acb_add(lower + 1, n, lower, p);
    acb_mul_2exp_si(half, z, -1);
    acb_sqr(square, half, p);
    acb_mul_si(square, square, sign, p);
    acb_hypgeom_pfq(r, upper, 1, lower, 2, square, 1, p);
    acb_add_ui(square, n, 1, p);
    acb_pow(half, half, square, p);
    acb_mul(r, r, half, p);
    _acb_vec_clear(all, 5);
}

OF_SEVERAL(struveh, struve(r, a[0], a[1], -1, p))
OF_SEVERAL(struvel, struve(r, a[0], a[1], 1, p))

static const struct {
    const char *name;
    void (*of_one)(acb_t, const acb_t, slong);
    void (*of_two)(acb_t, const acb_t, const acb_t, slong);
    void (*of_several)(acb_t, const acb_srcptr *, slong);
    size_t several;
} FUNCTIONS[] = {
    {"exp", acb_exp}, {"log", acb_log}, {"sqrt", acb_sqrt},
    {"sin", acb_sin}, {"cos", acb_cos}, {"tan", acb_tan}, {"cot", acb_cot}, {"sec", acb_sec}, {"csc", acb_csc},
    {"sinh", acb_sinh}, {"cosh", acb_cosh}, {"tanh", acb_tanh}, {"coth", acb_coth}, {"sech", acb_sech},
    {"csch", acb_csch},
    {"atan", acb_atan}, {"acot", acot}, {"atanh", acb_atanh}, {"acoth", acoth},
    {"asin", acb_asin}, {"acos", acb_acos}, {"asinh", acb_asinh}, {"acosh", acb_acosh},
    {"asec", asec}, {"acsc", acsc}, {"asech", asech}, {"acsch", acsch},
    {"sinc", acb_sinc}, {"cbrt", cube_root}, {"abs", absolute}, {"sign", acb_sgn},
    {"erf", acb_hypgeom_erf}, {"erfc", acb_hypgeom_erfc}, {"erfi", acb_hypgeom_erfi},
    {"fresnels", fresnels}, {"fresnelc", fresnelc},
    {"Ei", acb_hypgeom_ei}, {"li", li}, {"Si", acb_hypgeom_si}, {"Ci", acb_hypgeom_ci},
    {"Shi", acb_hypgeom_shi}, {"Chi", acb_hypgeom_chi},
    {"LambertW", lambert_w},
    {"airyai", airy_ai}, {"airyaiprime", airy_ai_prime}, {"airybi", airy_bi}, {"airybiprime", airy_bi_prime},
    {"elliptic_k", acb_elliptic_k}, {"elliptic_e", acb_elliptic_e},
    {"polylog", NULL, acb_polylog},
    {"besselj", NULL, acb_hypgeom_bessel_j}, {"bessely", NULL, acb_hypgeom_bessel_y},
    {"besseli", NULL, acb_hypgeom_bessel_i}, {"besselk", NULL, acb_hypgeom_bessel_k},
    {"gamma", acb_gamma}, {"loggamma", acb_lgamma}, {"digamma", acb_digamma}, {"trigamma", trigamma},
    {"polygamma", NULL, acb_polygamma}, {"expint", NULL, acb_hypgeom_expint},
    {"chebyshevt", NULL, acb_hypgeom_chebyshev_t}, {"chebyshevu", NULL, acb_hypgeom_chebyshev_u},
    {"hermite", NULL, acb_hypgeom_hermite_h},
    {"floor", floor_of}, {"ceiling", ceiling_of}, {"Heaviside", heaviside}, {"zeta", zeta},
    {"#around", NULL, NULL, around, 2},
#define SEVERAL(name, arity) {#name, NULL, NULL, name, arity}
    SEVERAL(uppergamma, 2), SEVERAL(lowergamma, 2), SEVERAL(hyp2f1, 4), SEVERAL(struveh, 2), SEVERAL(struvel, 2),
    SEVERAL(legendre, 2), SEVERAL(laguerre, 2), SEVERAL(assoc_laguerre, 3), SEVERAL(gegenbauer, 3), SEVERAL(jacobi, 4),
    SEVERAL(elliptic_f, 2), SEVERAL(elliptic_e_inc, 2), SEVERAL(elliptic_pi, 3), SEVERAL(max, 2), SEVERAL(min, 2),
};

static size_t arity_of(int function) {
    return FUNCTIONS[function].of_one ? 1 : FUNCTIONS[function].of_two ? 2 : FUNCTIONS[function].several;
}

/* The number of a function, or -1. */
int rns_function(const char *name, size_t length, size_t arity) {
    for (int number = 0; number < COUNT(FUNCTIONS); number++) {
        const char *known = FUNCTIONS[number].name;
        if (strlen(known) == length && !memcmp(known, name, length))
            return arity == arity_of(number) ? number : -1;
    }
    return -1;
}

/* Arb cannot be interrupted, so it gets no order or argument that would keep it long. */
void rns_ball_call(acb_t r, int function, const acb_srcptr *a, slong p) {
    size_t last = arity_of(function) - 1;
    int is_tame = is_below(a[last], last ? 16 : 64);
    for (size_t at = 0; at < last; at++) is_tame = is_tame && is_below(a[at], 8);
    if (!is_tame) acb_indeterminate(r);
    else if (FUNCTIONS[function].of_one) FUNCTIONS[function].of_one(r, a[0], p);
    else if (FUNCTIONS[function].of_two) FUNCTIONS[function].of_two(r, a[0], a[1], p);
    else FUNCTIONS[function].of_several(r, a, p);
}

void rns_ball_init(acb_t r) { acb_init(r); }
void rns_ball_clear(acb_t r) { acb_clear(r); }
void rns_ball_set(acb_t r, const acb_t z) { acb_set(r, z); }
void rns_ball_neg(acb_t r, const acb_t z) { acb_neg(r, z); }
void rns_ball_pi(acb_t r, slong p) { acb_const_pi(r, p); }
void rns_ball_i(acb_t r) { acb_onei(r); }
int rns_ball_is_finite(const acb_t z) { return acb_is_finite(z); }
int rns_ball_is_zero(const acb_t z) { return acb_is_zero(z); }
int rns_ball_holds_zero(const acb_t z) { return acb_contains_zero(z); }
int rns_ball_is_positive(const acb_t z) { return acb_is_real(z) && arb_is_positive(acb_realref(z)); }
double rns_ball_estimate(const acb_t z) { return arf_get_d(arb_midref(acb_realref(z)), ARF_RND_NEAR); }

void rns_ball_euler(acb_t r, slong p) { arb_const_euler(acb_realref(r), p); }
void rns_ball_catalan(acb_t r, slong p) { arb_const_catalan(acb_realref(r), p); }
int rns_ball_is_real(const acb_t z) { return acb_is_real(z); }
void rns_ball_part(acb_t r, const acb_t z, int is_imaginary) {
    arb_set(acb_realref(r), is_imaginary ? acb_imagref(z) : acb_realref(z));
}

/* Whether no point is real and at most 0. */
int rns_ball_misses_ray(const acb_t z) {
    return acb_is_finite(z) && (!arb_contains_zero(acb_imagref(z)) || arb_is_positive(acb_realref(z)));
}

void rns_ball_union(acb_t r, const acb_t a, const acb_t b, slong p) {
    arb_union(acb_realref(r), acb_realref(a), acb_realref(b), p);
    arb_union(acb_imagref(r), acb_imagref(a), acb_imagref(b), p);
}

/* An exact number that no absolute value in the ball exceeds. */
void rns_ball_bound(acb_t r, const acb_t z, slong p) { acb_get_abs_ubound_arf(arb_midref(acb_realref(r)), z, p); }

/* The real part in decimal, as a ball that holds it or as its certain digits alone. Returns the length. */
size_t rns_ball_decimal(char *text, size_t room, const acb_t z, slong digits, int has_radius) {
    char *all = arb_get_str(acb_realref(z), digits, has_radius ? 0 : ARB_STR_NO_RADIUS);
    size_t length = strlen(all) <= room ? strlen(all) : 0;
    memcpy(text, all, length);
    flint_free(all);
    return length;
}

/* The integral along a segment, to a relative accuracy of `goal` bits or to the tolerance, if the evaluations last. */
void rns_ball_integral(acb_t r, acb_calc_func_t f, void *data, const acb_t a, const acb_t b, slong goal,
                       const acb_t tolerance, slong evaluations, slong p) {
    acb_calc_integrate_opt_t options;
    acb_calc_integrate_opt_init(options);
    options->eval_limit = evaluations;
    options->use_heap = 1;
    options->depth_limit = evaluations;
    mag_t bound;
    mag_init(bound);
    acb_get_mag(bound, tolerance);
    acb_calc_integrate(r, f, data, a, b, goal, bound, options, p);
    mag_clear(bound);
}

/* The result starts as zero. Most values are real, and need half the work. */
#define BINARY(name)                                                                         \
    void rns_ball_##name(acb_t r, const acb_t a, const acb_t b, slong p) {                   \
        if (acb_is_real(a) && acb_is_real(b)) arb_##name(acb_realref(r), acb_realref(a), acb_realref(b), p); \
        else acb_##name(r, a, b, p);                                                         \
    }
BINARY(add)
BINARY(sub)
BINARY(mul)
BINARY(div)

void rns_ball_pow(acb_t r, const acb_t a, const acb_t b, slong p) {
    if (is_below(b, 64)) acb_pow(r, a, b, p);
    else acb_indeterminate(r);
}

void rns_ball_pow_integer(acb_t r, const acb_t a, slong exponent, slong p) {
    if (!acb_is_real(a)) return acb_pow_si(r, a, exponent, p);
    arb_pow_ui(acb_realref(r), acb_realref(a), exponent < 0 ? -(ulong)exponent : exponent, p);
    if (exponent < 0) arb_inv(acb_realref(r), acb_realref(r), p);
}

/* mantissa * 2^exponent, exactly. */
void rns_ball_dyadic(acb_t r, slong mantissa, slong exponent) {
    acb_set_si(r, mantissa);
    acb_mul_2exp_si(r, r, exponent);
}

void rns_ball_integer(acb_t r, int is_negative, const ulong *words, size_t count, slong p) {
    fmpz_t integer;
    fmpz_init(integer);
    fmpz_set_ui_array(integer, words, count);
    if (is_negative) fmpz_neg(integer, integer);
    acb_set_round_fmpz(r, integer, p);
    fmpz_clear(integer);
}

/* Whether |a| <= 2^bits * |b| for all points of both balls. */
int rns_ball_is_within(const acb_t a, const acb_t b, slong bits) {
    mag_t most, least;
    mag_init(most);
    mag_init(least);
    acb_get_mag(most, a);
    acb_get_mag_lower(least, b);
    mag_mul_2exp_si(least, least, bits);
    int is_within = acb_is_finite(a) && acb_is_finite(b) && mag_cmp(most, least) <= 0;
    mag_clear(most);
    mag_clear(least);
    return is_within;
}

/* The roots of the polynomial with degree + 1 ascending coefficients. Returns 0 unless all are isolated. */
int rns_ball_roots(acb_ptr roots, acb_srcptr coefficients, slong degree, slong p) {
    return !acb_contains_zero(coefficients + degree) &&
           _acb_poly_find_roots(roots, coefficients, NULL, degree + 1, 0, p) == degree;
}

/* Guesses integers of at most `bits` bits whose combination of the balls holds 0. Returns 0 if it finds none. */
int rns_ball_relation(slong *multiples, acb_srcptr balls, slong count, slong bits, slong p) {
    fmpz *found = _fmpz_vec_init(count);
    int is_found = _qqbar_acb_lindep(found, balls, count, 1, p) && labs(_fmpz_vec_max_bits(found, count)) <= bits;
    for (slong index = 0; is_found && index < count; index++) multiples[index] = fmpz_get_si(found + index);
    _fmpz_vec_clear(found, count);
    return is_found;
}

static const struct {
    const char *name;
    void (*of_none)(ca_t, ca_ctx_t);
    void (*of_one)(ca_t, const ca_t, ca_ctx_t);
    void (*of_two)(ca_t, const ca_t, const ca_t, ca_ctx_t);
} EXACT[] = {
    {"pi", ca_pi}, {"I", ca_i},
    {"exp", NULL, ca_exp}, {"log", NULL, ca_log}, {"sqrt", NULL, ca_sqrt},
    {"sin", NULL, ca_sin}, {"cos", NULL, ca_cos}, {"tan", NULL, ca_tan}, {"cot", NULL, ca_cot},
    {"atan", NULL, ca_atan}, {"asin", NULL, ca_asin}, {"acos", NULL, ca_acos},
    {"erf", NULL, ca_erf}, {"erfc", NULL, ca_erfc}, {"erfi", NULL, ca_erfi},
    {"+", NULL, NULL, ca_add}, {"*", NULL, NULL, ca_mul}, {"^", NULL, NULL, ca_pow},
};

/* Takes one step of a program on the stack. Returns its new height, or 0 for a word that is not known. */
static slong step(ca_ptr stack, slong height, const char *word, ca_ctx_t ctx) {
    for (int number = 0; number < COUNT(EXACT); number++) {
        if (strcmp(EXACT[number].name, word)) continue;
        slong arity = EXACT[number].of_none ? 0 : EXACT[number].of_one ? 1 : 2;
        if (height < arity) return 0;
        ca_ptr first = stack + height - arity, result = stack + height;
        if (arity == 0) EXACT[number].of_none(result, ctx);
        else if (arity == 1) EXACT[number].of_one(result, first, ctx);
        else EXACT[number].of_two(result, first, first + 1, ctx);
        ca_swap(first, result, ctx);
        return height - arity + 1;
    }
    fmpq_t number;
    fmpq_init(number);
    int is_number = fmpq_set_str(number, word, 10) == 0;
    if (is_number) ca_set_fmpq(stack + height, number, ctx);
    fmpq_clear(number);
    return is_number ? height + 1 : 0;
}

/* Whether Calcium proves the constant zero that `count` words in postfix order give. Each ends with a 0 byte. */
int rns_is_zero(const char *words, slong count) {
    ca_ctx_t ctx;
    ca_ctx_init(ctx);
    ca_ptr stack = _ca_vec_init(count + 1, ctx);
    slong height = 0;
    for (slong done = 0; done < count && (done == 0 || height > 0); done++, words += strlen(words) + 1)
        height = step(stack, height, words, ctx);
    int is_zero = height == 1 && ca_check_is_zero(stack, ctx) == T_TRUE;
    _ca_vec_clear(stack, count + 1, ctx);
    ca_ctx_clear(ctx);
    flint_cleanup();
    return is_zero;
}
