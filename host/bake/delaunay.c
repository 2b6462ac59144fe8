/* The mesh is the lower convex hull of the points lifted onto a paraboloid. Points on one sphere,
 * such as a grid's, would leave flat tetrahedra at which interpolation jumps. So each is lifted a
 * little less, at random, which breaks the ties and moves no point. */
#include "bake/delaunay.h"

#include "base/memory.h"
#include "base/random.h"

#include <libqhull_r/libqhull_r.h>
#include <string.h>

/* These are shares: of the largest coordinate, for what rounding may have moved; of a point's gap
 * to its nearest neighbour, for a set that counts as flat; of that gap squared, for the lift; and
 * of a simplex's shortest edge, for the height of a sliver. */
static const float ROUNDING = 2.5e-7f, FLATNESS = 0.02f, TIE_BREAK = 1e-3f, SLIVER = 1e-3f;

typedef struct {
    double x, y, z;
} Offset;

static Offset offset_between(Vec3 from, Vec3 to)
{
    return (Offset){(double)to.x - from.x, (double)to.y - from.y, (double)to.z - from.z};
}

static double dot(Offset a, Offset b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static Offset less_scaled(Offset a, Offset b, double scale)
{
    return (Offset){a.x - b.x * scale, a.y - b.y * scale, a.z - b.z * scale};
}

/* Projects onto the space that the corners span, by Gram-Schmidt, and returns what is left. */
static Offset project(const Vec3 *points, Simplex simplex, Vec3 position, double weights[4])
{
    const Vec3 first = points[simplex.corners[0]];
    Offset basis[4], rest = offset_between(first, position);
    double squares[4], shear[4][4];
    for (uint32_t i = 1; i < simplex.count; i++) {
        basis[i] = offset_between(first, points[simplex.corners[i]]);
        for (uint32_t k = 1; k < i; k++) {
            shear[i][k] = dot(basis[i], basis[k]) / squares[k];
            basis[i] = less_scaled(basis[i], basis[k], shear[i][k]);
        }
        squares[i] = dot(basis[i], basis[i]) + DBL_MIN;
        weights[i] = dot(rest, basis[i]) / squares[i];
        rest = less_scaled(rest, basis[i], weights[i]);
    }
    weights[0] = 1.0;
    for (uint32_t i = simplex.count; i-- > 1;) {
        for (uint32_t k = 1; k < i; k++)
            weights[k] -= weights[i] * shear[i][k];
        weights[0] -= weights[i];
    }
    return rest;
}

static double height_above(const Vec3 *points, Simplex simplex, Vec3 position)
{
    double weights[4];
    const Offset rest = project(points, simplex, position, weights);
    return sqrt(dot(rest, rest));
}

static Simplex face_opposite(Simplex simplex, uint32_t corner)
{
    simplex.corners[corner] = simplex.corners[--simplex.count];
    return simplex;
}

typedef struct {
    Delaunay *mesh;
    size_t point_count, simplex_capacity;
    float *gaps; /* to the nearest other point; 0 for a point that is not used */
    float tolerance;
    uint32_t asking;
} Builder;

static double visit_neighbour(void *context, uint32_t other, double radius)
{
    const Builder *b = context;
    const float distance = vec3_distance(b->mesh->points[other], b->mesh->points[b->asking]);
    if (other == b->asking || distance > radius)
        return radius;
    b->gaps[b->asking] = distance > b->tolerance ? distance : 0.0f;
    return distance;
}

/* The first round admits the points that repeat no earlier one, and the second measures them. */
static bool measure_gaps(Builder *b, Error *err)
{
    const Vec3 *points = b->mesh->points;
    BoxTree tree;
    const bool ok = box_tree_create(points, b->point_count, &tree, err);
    for (b->asking = 0; ok && b->asking < b->point_count; b->asking++) {
        b->gaps[b->asking] = FLT_MAX;
        box_tree_search(&tree, points[b->asking], b->tolerance, visit_neighbour, b);
        if (b->gaps[b->asking] > 0.0f)
            box_tree_insert(&tree, b->asking, (Bounds){points[b->asking], points[b->asking]});
    }
    for (b->asking = 0; ok && b->asking < b->point_count; b->asking++)
        if (b->gaps[b->asking] > 0.0f)
            box_tree_search(&tree, points[b->asking], INFINITY, visit_neighbour, b);
    box_tree_free(&tree);
    return ok;
}

/* Adds an axis towards the farthest point, for as long as any stands clear of the others. */
static void find_span(const Builder *b)
{
    Delaunay *mesh = b->mesh;
    mesh->origin = mesh->points[0];
    for (Simplex span = {.count = 1}; span.count < 4; span.count++) {
        double greatest = 0.0, weights[4];
        bool is_flat = true;
        for (uint32_t i = 0; i < b->point_count; i++) {
            const double height = height_above(mesh->points, span, mesh->points[i]);
            if (b->gaps[i] == 0.0f)
                continue;
            is_flat &= height <= max_float(FLATNESS * b->gaps[i], b->tolerance);
            span.corners[span.count] = height > greatest ? i : span.corners[span.count];
            greatest = fmax(greatest, height);
        }
        if (is_flat)
            return;
        const Offset up =
            project(mesh->points, span, mesh->points[span.corners[span.count]], weights);
        mesh->axes[mesh->dimension++] =
            (Vec3){(float)(up.x / greatest), (float)(up.y / greatest), (float)(up.z / greatest)};
    }
}

static double along_axis(const Delaunay *mesh, Vec3 position, int axis)
{
    return dot(offset_between(mesh->origin, position), offset_between((Vec3){0}, mesh->axes[axis]));
}

static Vec3 into_span(const Delaunay *mesh, Vec3 position)
{
    if (mesh->dimension == 3)
        return position;
    Vec3 inside = mesh->origin;
    for (int axis = 0; axis < mesh->dimension; axis++)
        inside = vec3_add_scaled(inside, mesh->axes[axis], (float)along_axis(mesh, position, axis));
    return inside;
}

/* Those on a flat side of the hull would join points that are far apart. */
static bool is_sliver(const Builder *b, Simplex simplex)
{
    const Vec3 *points = b->mesh->points;
    double lowest = INFINITY;
    float shortest = INFINITY;
    for (uint32_t i = 0; i < simplex.count; i++) {
        const Vec3 corner = points[simplex.corners[i]];
        lowest = fmin(lowest, height_above(points, face_opposite(simplex, i), corner));
        for (uint32_t k = 0; k < i; k++)
            shortest = min_float(shortest, vec3_distance(corner, points[simplex.corners[k]]));
    }
    return !(lowest > max_float(SLIVER * shortest, b->tolerance));
}

static bool add_simplex(Builder *b, Simplex simplex, Error *err)
{
    Delaunay *mesh = b->mesh;
    if (!RESERVE(mesh->simplices, b->simplex_capacity, mesh->simplex_count + 1, err))
        return false;
    mesh->simplices[mesh->simplex_count++] = simplex;
    return true;
}

/* Fills a row for each point in use, within the unit ball, and returns their number. A last row
 * lies above them all, so that even the fewest points have a hull. */
static size_t lift(const Builder *b, double *rows, uint32_t *point_of_row)
{
    const Delaunay *mesh = b->mesh;
    const size_t dimension = (size_t)mesh->dimension, width = dimension + 1;
    double size = 0.0;
    size_t count = 0;
    for (uint32_t i = 0; i < b->point_count; i++)
        if (b->gaps[i] > 0.0f) {
            size = fmax(size, vec3_distance(mesh->origin, mesh->points[i]));
            point_of_row[count++] = i;
        }
    uint64_t seed = 1;
    double *top = rows + count * width;
    for (size_t i = 0; i < count; i++) {
        double *row = rows + i * width;
        const double gap = b->gaps[point_of_row[i]] / size;
        row[dimension] = -random_between(&seed, 0.0f, TIE_BREAK) * gap * gap;
        for (size_t axis = 0; axis < dimension; axis++) {
            row[axis] = along_axis(mesh, mesh->points[point_of_row[i]], (int)axis) / size;
            row[dimension] += row[axis] * row[axis];
            top[axis] += row[axis] / (double)count;
        }
    }
    top[dimension] = 2.0;
    return count;
}

static bool add_lower_facets(Builder *b, qhT *qh, const uint32_t *point_of_row, size_t row_count,
                             Error *err)
{
    const int dimension = b->mesh->dimension;
    for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        Simplex simplex = {0};
        for (int i = 0; i <= dimension && facet->normal[dimension] < 0.0; i++) {
            const vertexT *vertex = facet->vertices->e[i].p;
            const size_t row = (size_t)qh_pointid(qh, vertex->point);
            if (row < row_count)
                simplex.corners[simplex.count++] = point_of_row[row];
        }
        if ((int)simplex.count > dimension && !is_sliver(b, simplex) &&
            !add_simplex(b, simplex, err))
            return false;
    }
    return true;
}

static bool triangulate(Builder *b, Error *err)
{
    const int width = b->mesh->dimension + 1;
    double *rows = NULL;
    uint32_t *point_of_row = NULL;
    qhT *qh = NULL;
    char *log = NULL;
    size_t log_size = 0;
    FILE *messages = open_memstream(&log, &log_size);
    bool ok = (messages || error_set(err, "out of memory")) && ALLOCATE(qh, 1, err) &&
              ALLOCATE(rows, (b->point_count + 1) * (size_t)width, err) &&
              ALLOCATE(point_of_row, b->point_count, err);
    if (ok) {
        const size_t count = lift(b, rows, point_of_row);
        /* QJ jitters the last digits, from a fixed seed, so that every facet is a simplex. */
        char options[] = "qhull QJ Pp";
        qh_zero(qh, messages);
        const int status =
            qh_new_qhull(qh, width, (int)count + 1, rows, False, options, NULL, messages);
        (void)fflush(messages);
        ok = status == 0 ? add_lower_facets(b, qh, point_of_row, count, err)
                         : error_set(err, "Qhull failed: %.200s", log ? log : "");
        int unfreed_count, unfreed_bytes;
        qh_freeqhull(qh, False);
        qh_memfreeshort(qh, &unfreed_count, &unfreed_bytes);
    }
    if (messages)
        (void)fclose(messages);
    free(log);
    free(qh);
    free(rows);
    free(point_of_row);
    return ok;
}

/* A point that is in no simplex becomes one of its own. */
static bool add_lone_points(Builder *b, Error *err)
{
    const Delaunay *mesh = b->mesh;
    for (size_t i = 0; i < mesh->simplex_count; i++)
        for (uint32_t k = 0; k < mesh->simplices[i].count; k++)
            b->gaps[mesh->simplices[i].corners[k]] = 0.0f;
    for (uint32_t i = 0; i < b->point_count; i++)
        if (b->gaps[i] > 0.0f && !add_simplex(b, (Simplex){{i}, 1}, err))
            return false;
    return true;
}

static Bounds simplex_bounds(const Delaunay *mesh, size_t index)
{
    Bounds bounds = bounds_empty();
    for (uint32_t i = 0; i < mesh->simplices[index].count; i++)
        bounds = bounds_add(bounds, mesh->points[mesh->simplices[index].corners[i]]);
    return bounds;
}

static bool build_tree(Delaunay *mesh, Error *err)
{
    Vec3 *centres;
    if (!ALLOCATE(centres, mesh->simplex_count, err))
        return false;
    for (size_t i = 0; i < mesh->simplex_count; i++)
        centres[i] = bounds_centre(simplex_bounds(mesh, i));
    const bool ok = box_tree_create(centres, mesh->simplex_count, &mesh->tree, err);
    for (uint32_t i = 0; ok && i < mesh->simplex_count; i++)
        box_tree_insert(&mesh->tree, i, simplex_bounds(mesh, i));
    free(centres);
    return ok;
}

bool delaunay_create(const Vec3 *points, size_t count, Delaunay *mesh, Error *err)
{
    *mesh = (Delaunay){0};
    if (count == 0)
        return true;
    Builder b = {.mesh = mesh, .point_count = count};
    for (size_t i = 0; i < count; i++)
        b.tolerance = max_float(b.tolerance, ROUNDING * vec3_largest(vec3_abs(points[i])));
    mesh->points = memory_copy(points, count, sizeof *points, err);
    bool ok = mesh->points && ALLOCATE(b.gaps, count, err) && measure_gaps(&b, err);
    if (ok)
        find_span(&b);
    for (size_t i = 0; ok && i < count; i++)
        mesh->points[i] = into_span(mesh, points[i]);
    ok = ok && (mesh->dimension == 0 || triangulate(&b, err)) && add_lone_points(&b, err) &&
         build_tree(mesh, err);
    free(b.gaps);
    return ok;
}

typedef struct {
    const Delaunay *mesh;
    Vec3 position;
    Simplex nearest;
    double weights[4];
} Lookup;

/* Outside a simplex, the nearest point is on a face whose opposite corner has a negative weight. */
static double approach(Lookup *lookup, Simplex simplex, double radius)
{
    double weights[4] = {0};
    const Offset rest = project(lookup->mesh->points, simplex, lookup->position, weights);
    const double distance = simplex.count == 4 ? 0.0 : sqrt(dot(rest, rest));
    bool is_inside = distance < radius;
    for (uint32_t i = 0; i < simplex.count && distance < radius; i++)
        if (weights[i] < 0.0) {
            is_inside = false;
            radius = approach(lookup, face_opposite(simplex, i), radius);
        }
    if (!is_inside)
        return radius;
    lookup->nearest = simplex;
    memcpy(lookup->weights, weights, sizeof weights);
    return (int)simplex.count > lookup->mesh->dimension ? -1.0 : distance;
}

static double visit_simplex(void *context, uint32_t index, double radius)
{
    Lookup *lookup = context;
    return approach(lookup, lookup->mesh->simplices[index], radius);
}

Simplex delaunay_weights(const Delaunay *mesh, Vec3 position, double weights[4])
{
    Lookup lookup = {.mesh = mesh, .position = into_span(mesh, position)};
    box_tree_search(&mesh->tree, lookup.position, INFINITY, visit_simplex, &lookup);
    memcpy(weights, lookup.weights, sizeof lookup.weights);
    return lookup.nearest;
}

void delaunay_free(Delaunay *mesh)
{
    free(mesh->points);
    free(mesh->simplices);
    box_tree_free(&mesh->tree);
    *mesh = (Delaunay){0};
}
