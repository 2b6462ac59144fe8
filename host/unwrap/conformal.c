#include "unwrap/conformal.h"

#include "base/memory.h"

/* These bound the time: skyline Cholesky costs the square of the mean row length for each unknown.
 * A candidate beyond them is split instead. A very dense mesh has many candidates, so it gets
 * tighter bounds. */
enum { LONGEST_MEAN_ROW = 72, MOST_TRIANGLES = 20000, VERY_DENSE_MESH = 500000 };

/* Not <complex.h>, whose products differ between compilers. */
typedef struct {
    double re, im;
} Complex;

/* a times the conjugate of b */
static inline Complex times_conjugate(Complex a, Complex b)
{
    return (Complex){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

/* One term of the conformal energy: |sum of weights[k] * unknowns[k]|^2, with UVs as complex
 * numbers. */
typedef struct {
    uint32_t unknowns[3];
    Complex weights[3];
} Term;

/* The lower half of a Hermitian matrix in skyline storage: row i holds columns first[i] to i. */
typedef struct {
    size_t size;
    uint32_t *first;
    size_t *diagonal; /* into `values` */
    Complex *values;
} Skyline;

static Complex *entry(const Skyline *matrix, size_t row, size_t column)
{
    return &matrix->values[matrix->diagonal[row] - (row - column)];
}

static uint32_t *unknown_of(const ChartCandidate *candidate, uint32_t corner)
{
    return &candidate->slots[candidate->links->wedges[corner]];
}

/* Numbers them in reverse breadth-first order, as in reverse Cuthill-McKee, to keep the rows
 * short. */
static size_t number_unknowns(ChartCandidate *candidate)
{
    candidate_order_lengthwise(candidate);
    for (size_t i = 0; i < 3 * candidate->count; i++)
        *unknown_of(candidate, candidate_corner(candidate, i)) = NO_INDEX;
    uint32_t count = 0;
    for (size_t i = 3 * candidate->count; i-- > 0;) {
        uint32_t *unknown = unknown_of(candidate, candidate_corner(candidate, i));
        if (*unknown == NO_INDEX)
            *unknown = count++;
    }
    return count;
}

/* The term is zero when the triangle's UVs are similar to its shape on the surface. */
static Term conformal_term(const ChartCandidate *candidate, uint32_t a, uint32_t b, uint32_t c,
                           double area)
{
    const Vec3 *points = candidate->surface->points;
    const Vec3 base = vec3_sub(points[b], points[a]), side = vec3_sub(points[c], points[a]);
    const double length = vec3_length(base);
    const double x = vec3_dot(base, side) / length, y = 2 * area / length;
    /* The second summand bounds a sliver's weight, which would otherwise swamp the other terms. */
    const double weight = 1 / sqrt(area + 1e-4 * (length * length + x * x));
    return (Term){
        {*unknown_of(candidate, a), *unknown_of(candidate, b), *unknown_of(candidate, c)},
        {{(x - length) * weight, y * weight}, {-x * weight, -y * weight}, {length * weight, 0}}};
}

static size_t list_terms(const ChartCandidate *candidate, Term *terms)
{
    size_t count = 0;
    for (size_t i = 0; i < candidate->count; i++) {
        const uint32_t t = candidate->triangles[i];
        terms[count++] =
            conformal_term(candidate, 3 * t, 3 * t + 1, 3 * t + 2, candidate->surface->areas[t]);
        /* A triangle without area across each T-junction keeps it from opening. */
        for (uint32_t edge = 3 * t; edge < 3 * t + 3; edge++)
            if (candidate_holds_edge(candidate, candidate->links->along[edge]))
                terms[count++] = conformal_term(candidate, edge, corner_next(edge),
                                                candidate->links->along[edge], 0);
    }
    return count;
}

/* Finds the skyline's profile. Returns the number of values in it. */
static size_t find_profile(Skyline *matrix, const Term *terms, size_t term_count)
{
    for (uint32_t row = 0; row < matrix->size; row++)
        matrix->first[row] = row;
    for (size_t i = 0; i < term_count; i++) {
        const uint32_t *u = terms[i].unknowns;
        const size_t lowest = min_size(u[0], min_size(u[1], u[2]));
        for (int k = 0; k < 3; k++)
            matrix->first[u[k]] = min_size(matrix->first[u[k]], lowest);
    }
    size_t total = 0;
    for (size_t row = 0; row < matrix->size; row++) {
        total += row - matrix->first[row] + 1;
        matrix->diagonal[row] = total - 1;
    }
    return total;
}

static void add_term(Skyline *matrix, const Term *term)
{
    for (int j = 0; j < 3; j++) {
        for (int k = 0; k < 3; k++) {
            if (term->unknowns[k] > term->unknowns[j])
                continue;
            const Complex product = times_conjugate(term->weights[k], term->weights[j]);
            Complex *sum = entry(matrix, term->unknowns[j], term->unknowns[k]);
            *sum = (Complex){sum->re + product.re, sum->im + product.im};
        }
    }
}

/* Cholesky, in place. Fails on a pivot near zero, which means that the matrix is singular. */
static bool factorise(Skyline *matrix)
{
    for (size_t row = 0; row < matrix->size; row++) {
        for (size_t column = matrix->first[row]; column <= row; column++) {
            const size_t start = max_size(matrix->first[row], matrix->first[column]);
            const Complex *a = entry(matrix, row, start), *b = entry(matrix, column, start);
            Complex *value = entry(matrix, row, column), rest = *value;
            for (size_t k = 0; k < column - start; k++) {
                const Complex product = times_conjugate(a[k], b[k]);
                rest = (Complex){rest.re - product.re, rest.im - product.im};
            }
            if (column < row) {
                const double pivot = entry(matrix, column, column)->re;
                *value = (Complex){rest.re / pivot, rest.im / pivot};
            } else if (rest.re > 1e-12) {
                *value = (Complex){sqrt(rest.re), 0};
            } else {
                return false;
            }
        }
    }
    return true;
}

/* Back substitution alone: the right-hand side is zero but for its last row, so the forward one
 * would only change the scale. */
static void back_substitute(const Skyline *matrix, Complex *x)
{
    x[matrix->size - 1] = (Complex){1, 0};
    for (size_t row = matrix->size; row-- > 0;) {
        const double pivot = entry(matrix, row, row)->re;
        x[row] = (Complex){x[row].re / pivot, x[row].im / pivot};
        for (size_t column = matrix->first[row]; column < row; column++) {
            const Complex product = times_conjugate(x[row], *entry(matrix, row, column));
            x[column] = (Complex){x[column].re - product.re, x[column].im - product.im};
        }
    }
}

static bool solve(ChartCandidate *candidate, Skyline *matrix, const Term *terms, size_t term_count,
                  Complex *x)
{
    for (size_t i = 0; i < term_count; i++)
        add_term(matrix, &terms[i]);
    /* In place of two pinned vertices, penalty terms pull the first unknown to 0 and the last away
     * from it. They fix only position, rotation and scale, so any weight will do. */
    entry(matrix, 0, 0)->re += 1;
    entry(matrix, matrix->size - 1, matrix->size - 1)->re += 1;
    if (!factorise(matrix))
        return false;
    back_substitute(matrix, x);
    for (size_t i = 0; i < 3 * candidate->count; i++) {
        const uint32_t corner = candidate_corner(candidate, i);
        const Complex at = x[*unknown_of(candidate, corner)];
        candidate->trial[corner] = (Vec2){at.re - x[0].re, at.im - x[0].im};
    }
    return true;
}

bool conformal_map(ChartCandidate *candidate, bool *solved, Error *err)
{
    *solved = false;
    const size_t divisor = candidate->surface->triangle_count > VERY_DENSE_MESH ? 2 : 1;
    if (candidate->count > MOST_TRIANGLES / (divisor * divisor))
        return true;
    Skyline matrix = {.size = number_unknowns(candidate)};
    Term *terms = NULL;
    Complex *x = NULL;
    bool ok = ALLOCATE(terms, 4 * candidate->count, err) && ALLOCATE(x, matrix.size, err) &&
              ALLOCATE(matrix.first, matrix.size, err) &&
              ALLOCATE(matrix.diagonal, matrix.size, err);
    if (ok) {
        const size_t term_count = list_terms(candidate, terms);
        const size_t value_count = find_profile(&matrix, terms, term_count);
        if (value_count <= LONGEST_MEAN_ROW / divisor * matrix.size) {
            ok = ALLOCATE(matrix.values, value_count, err);
            *solved = ok && solve(candidate, &matrix, terms, term_count, x);
        }
    }
    free(terms);
    free(x);
    free(matrix.first);
    free(matrix.diagonal);
    free(matrix.values);
    return ok;
}
