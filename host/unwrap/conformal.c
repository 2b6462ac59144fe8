#include "unwrap/conformal.h"

#include "base/memory.h"

/* The solver's work per unknown grows with the square of the rows' mean length, and a
 * very dense mesh can afford less of it. */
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

/* Adds to the energy the squared size of the weighted sum of three unknowns. */
typedef struct {
    uint32_t unknowns[3];
    Complex weights[3];
} Term;

/* A Hermitian matrix. Row i holds the columns from first[i] to i. */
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

static uint32_t *unknown_of(const Patch *patch, uint32_t corner)
{
    return &patch->slots[patch->links->wedges[corner]];
}

/* In the order of a sweep along the patch, which keeps the rows short. */
static size_t number_unknowns(Patch *patch)
{
    patch_order_lengthwise(patch);
    for (size_t i = 0; i < 3 * patch->count; i++)
        *unknown_of(patch, patch_corner(patch, i)) = NO_INDEX;
    uint32_t count = 0;
    for (size_t i = 3 * patch->count; i-- > 0;) {
        uint32_t *unknown = unknown_of(patch, patch_corner(patch, i));
        if (*unknown == NO_INDEX)
            *unknown = count++;
    }
    return count;
}

/* Zero when the three corners keep the shape that they have on the surface. */
static Term shape_term(const Patch *patch, uint32_t a, uint32_t b, uint32_t c, double area)
{
    const Vec3 *points = patch->surface->points;
    const Vec3 base = vec3_sub(points[b], points[a]), side = vec3_sub(points[c], points[a]);
    const double length = vec3_length(base);
    const double x = vec3_dot(base, side) / length, y = 2 * area / length;
    /* The floor keeps slivers from swamping the other terms. */
    const double weight = 1 / sqrt(area + 1e-4 * (length * length + x * x));
    return (Term){
        {*unknown_of(patch, a), *unknown_of(patch, b), *unknown_of(patch, c)},
        {{(x - length) * weight, y * weight}, {-x * weight, -y * weight}, {length * weight, 0}}};
}

static size_t list_terms(const Patch *patch, Term *terms)
{
    size_t count = 0;
    for (size_t i = 0; i < patch->count; i++) {
        const uint32_t t = patch->triangles[i];
        terms[count++] = shape_term(patch, 3 * t, 3 * t + 1, 3 * t + 2, patch->surface->areas[t]);
        /* A T-junction stays closed as a triangle without area. */
        for (uint32_t edge = 3 * t; edge < 3 * t + 3; edge++)
            if (patch_holds_edge(patch, patch->links->along[edge]))
                terms[count++] =
                    shape_term(patch, edge, corner_next(edge), patch->links->along[edge], 0);
    }
    return count;
}

/* Returns the number of values. */
static size_t shape_rows(Skyline *matrix, const Term *terms, size_t term_count)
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

/* Cholesky, in place. */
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

/* For a right-hand side that is zero but for its last row, up to scale. */
static void substitute(const Skyline *matrix, Complex *x)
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

static bool solve(Patch *patch, Skyline *matrix, const Term *terms, size_t term_count, Complex *x)
{
    for (size_t i = 0; i < term_count; i++)
        add_term(matrix, &terms[i]);
    /* Springs pull the two ends apart. They pick among maps of one shape, so any strength does. */
    entry(matrix, 0, 0)->re += 1;
    entry(matrix, matrix->size - 1, matrix->size - 1)->re += 1;
    if (!factorise(matrix))
        return false;
    substitute(matrix, x);
    for (size_t i = 0; i < 3 * patch->count; i++) {
        const uint32_t corner = patch_corner(patch, i);
        const Complex at = x[*unknown_of(patch, corner)];
        patch->trial[corner] = (Vec2){at.re - x[0].re, at.im - x[0].im};
    }
    return true;
}

bool conformal_map(Patch *patch, bool *solved, Error *err)
{
    *solved = false;
    const size_t thrift = patch->surface->triangle_count > VERY_DENSE_MESH ? 2 : 1;
    if (patch->count > MOST_TRIANGLES / (thrift * thrift))
        return true;
    Skyline matrix = {.size = number_unknowns(patch)};
    Term *terms = NULL;
    Complex *x = NULL;
    bool ok = ALLOCATE(terms, 4 * patch->count, err) && ALLOCATE(x, matrix.size, err) &&
              ALLOCATE(matrix.first, matrix.size, err) &&
              ALLOCATE(matrix.diagonal, matrix.size, err);
    if (ok) {
        const size_t term_count = list_terms(patch, terms);
        const size_t value_count = shape_rows(&matrix, terms, term_count);
        if (value_count <= LONGEST_MEAN_ROW / thrift * matrix.size) {
            ok = ALLOCATE(matrix.values, value_count, err);
            *solved = ok && solve(patch, &matrix, terms, term_count, x);
        }
    }
    free(terms);
    free(x);
    free(matrix.first);
    free(matrix.diagonal);
    free(matrix.values);
    return ok;
}
