/* The layout of the BVH. Both compilers read this file. */
#pragma once

/* A BVH of width W, 4 or 8, is one array of rows of W words, with a child or a triangle per column.
 *
 *   A node is 8 rows: low x, high x, low y, high y, low z, high z, children, and order.
 *   A leaf is 12 rows: corner, two edges, error bound, reference, and padding to a cache line.
 *
 * At width 8, the order row has a word for each octant of ray directions. It lists the columns from
 * far to near, a nibble each.
 *
 * The tree over the flattened triangles has its root in row 0. After it come a bottom-level tree
 * for each instanced mesh, in object space, and the top-level tree over the instances. */
enum { BVH_NODE_ROWS = 8, BVH_CHILD_ROW = 6, BVH_ORDER_ROW = 7 };
enum { BVH_LEAF_ROWS = 12, BVH_ERROR_ROW = 9, BVH_REFERENCE_ROW = 10 };

/* A child is the first row of a node, that of a leaf with BVH_LEAF, or an instance's number with
 * both flags. An unused column holds 0 and an empty box. */
#define BVH_LEAF 0x80000000u
#define BVH_INSTANCE 0x40000000u
#define BVH_INDEX 0x3fffffffu

/* The most stack entries that traversal needs in one tree of triangles, and in the top level. The
 * builder keeps to them. Balanced, they hold 2^28 triangles and 2^20 instances with room to spare.
 */
#define BVH_STACK_SIZE(width) ((width) == 8 ? 112 : 64)
#define BVH_TOP_STACK_SIZE(width) ((width) == 8 ? 64 : 40)

/* A reference is a triangle's index with these flags. */
#define TRIANGLE_INDEX 0x0fffffffu
#define TRIANGLE_CUTOUT 0x10000000u    /* a ray may pass, by its alpha or as glass */
#define TRIANGLE_NO_SHADOW 0x20000000u /* it casts no shadow of a light */
#define TRIANGLE_EMITS 0x40000000u
#define TRIANGLE_GLASS 0x80000000u /* comes with TRIANGLE_CUTOUT */
#define NO_TRIANGLE 0xffffffffu
