// The kernels that are written by hand, and what the generated ones share. It is OpenCL C 1.2, in
// single precision and without atomics: every sum has one order, so a seed gives one result.
//
// The host defines SIDE. Every grid has one dimension, and a work-group has SIDE * SIDE work-items.
// A matrix is passed as a buffer, an offset into it, and the stride from one row to the next.

#define GROUP (SIDE * SIDE)
#define KERNEL kernel __attribute__((reqd_work_group_size(GROUP, 1, 1))) void
#define IN(name) global const float *restrict name, int name##Offset, int name##Stride
#define OUT(name) global float *restrict name, int name##Offset, int name##Stride

// A work-group makes a TILE x TILE block of a product, and a work-item 4 x 4 of that, in registers.
// The operands pass through local memory, DEPTH terms at a time.
#define TILE (4 * SIDE)
#define DEPTH 16
#define LOADS (TILE * DEPTH / GROUP)

// The line and the term of a work-item's i-th load. Neighbouring work-items read neighbouring
// addresses, whichever way the operand lies.
static int2 placeOf(int i, int termsAreRows) {
  int at = get_local_id(0) + i * GROUP;
  return termsAreRows ? (int2)(at % TILE, at / TILE) : (int2)(at / DEPTH, at % DEPTH);
}

// An operand's value at a line and a term, or zero beyond its end.
static float fetch(global const float *values, int stride, int termsAreRows, int2 at, int2 end) {
  if (at.x >= end.x || at.y >= end.y) {
    return 0.0f;
  }
  return values[termsAreRows ? at.y * stride + at.x : at.x * stride + at.y];
}

// The m x n product over k terms. Each run of `span` terms gives a matrix of its own, one after
// another in `out`, so that a product of few tiles and many terms still fills the device.
KERNEL product(int m, int n, int k, int span, int aByRows, int bByRows, IN(a), IN(b), OUT(out)) {
  // The padding keeps a transposing store off a single bank, and a float4 aligned.
  local float left[DEPTH][TILE + 4] __attribute__((aligned(16)));
  local float right[DEPTH][TILE + 4] __attribute__((aligned(16)));
  const int across = (n + TILE - 1) / TILE;
  const int down = (m + TILE - 1) / TILE;
  const int group = get_group_id(0);
  const int firstColumn = group % across * TILE;
  const int firstRow = group / across % down * TILE;
  const int part = group / across / down;
  const int end = min(k, (part + 1) * span);
  const int x = get_local_id(0) % SIDE * 4;
  const int y = get_local_id(0) / SIDE * 4;

  float4 sums[4] = {(float4)(0.0f), (float4)(0.0f), (float4)(0.0f), (float4)(0.0f)};
  float nextLeft[LOADS];
  float nextRight[LOADS];
  // Each trip fetches the next terms while it multiplies the present ones. The first only fetches.
  for (int next = part * span; next < end + DEPTH; next += DEPTH) {
#pragma unroll
    for (int i = 0; i < LOADS; i++) {
      int2 inA = placeOf(i, aByRows) + (int2)(firstRow, next);
      int2 inB = placeOf(i, bByRows) + (int2)(firstColumn, next);
      nextLeft[i] = fetch(a + aOffset, aStride, aByRows, inA, (int2)(m, end));
      nextRight[i] = fetch(b + bOffset, bStride, bByRows, inB, (int2)(n, end));
    }
    if (next > part * span) {
#pragma unroll
      for (int term = 0; term < DEPTH; term++) {
        float4 column = vload4(0, &left[term][y]);
        float4 row = vload4(0, &right[term][x]);
        sums[0] += column.x * row;
        sums[1] += column.y * row;
        sums[2] += column.z * row;
        sums[3] += column.w * row;
      }
    }
    barrier(CLK_LOCAL_MEM_FENCE);
#pragma unroll
    for (int i = 0; i < LOADS; i++) {
      int2 inA = placeOf(i, aByRows);
      int2 inB = placeOf(i, bByRows);
      left[inA.y][inA.x] = nextLeft[i];
      right[inB.y][inB.x] = nextRight[i];
    }
    barrier(CLK_LOCAL_MEM_FENCE);
  }

  const int room = n - firstColumn - x;
#pragma unroll
  for (int i = 0; i < 4; i++) {
    if (firstRow + y + i < m && room > 0) {
      global float *to = out + outOffset + (part * m + firstRow + y + i) * n + firstColumn + x;
      to[0] = sums[i].x;
      if (room > 1) to[1] = sums[i].y;
      if (room > 2) to[2] = sums[i].z;
      if (room > 3) to[3] = sums[i].w;
    }
  }
}

// Copies the chosen rows of a matrix, in their order. The result has so many values.
KERNEL selectRows(int size, IN(matrix), global const int *chosen, global float *out) {
  const int at = get_global_id(0);
  if (at < size) {
    out[at] = matrix[matrixOffset + chosen[at / matrixStride] * matrixStride + at % matrixStride];
  }
}

// A generated kernel gives `lanes` neighbouring work-items, a power of two, to each chunk of `span`
// columns of each row. Those past the last row take no column, but they reach every barrier.
#define SHAPE int rows, int columns, int lanes, int span
#define BEGIN                                                                                   \
  local float scratch[2 * GROUP];                                                               \
  const int chunks = (columns + span - 1) / span;                                               \
  const int chunk = (int) get_group_id(0) % chunks;                                             \
  const int lane = (int) get_local_id(0) % lanes;                                               \
  const int row = ((int) get_group_id(0) / chunks * GROUP + (int) get_local_id(0)) / lanes;     \
  const int r = min(row, rows - 1);                                                             \
  const int to = row < rows ? min(columns, (chunk + 1) * span) : 0;                             \
  const bool leads = row < rows && lane == 0;
#define EACH_COLUMN for (int c = chunk * span + lane; c < to; c += lanes)

static float sum(float a, float b) {
  return a + b;
}

// Gives each of a row's lanes the sum, or the largest, of all their values. The second half of the
// scratch memory is read while the first may be written again, so calls need no barrier in between.
#define REDUCTION(name, combine)                                     \
  static float name(float value, local float *scratch, int lanes) {  \
    const int item = get_local_id(0);                                \
    const int first = item - item % lanes;                           \
    scratch[item] = value;                                           \
    barrier(CLK_LOCAL_MEM_FENCE);                                    \
    const int end = item - first < 16 ? first + lanes : 0;           \
    for (int other = item + 16; other < end; other += 16) {          \
      value = combine(value, scratch[other]);                        \
    }                                                                \
    scratch[GROUP + item] = value;                                   \
    barrier(CLK_LOCAL_MEM_FENCE);                                    \
    value = scratch[GROUP + first];                                  \
    for (int other = 1; other < min(lanes, 16); other++) {           \
      value = combine(value, scratch[GROUP + first + other]);        \
    }                                                                \
    return value;                                                    \
  }
REDUCTION(sumOfLanes, sum)
REDUCTION(fmaxOfLanes, fmax)

// The sum of a few values that lie a stride apart.
static float columnSum(global const float *values, int stride, int count) {
  float total = 0.0f;
  for (int i = 0; i < count; i++) {
    total += values[i * stride];
  }
  return total;
}

// Gradients tell which operand a min or max took by subtracting, so what follows must round each
// operation as it is written.
#pragma OPENCL FP_CONTRACT OFF
