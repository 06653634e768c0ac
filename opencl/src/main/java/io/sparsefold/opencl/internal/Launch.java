package io.sparsefold.opencl.internal;

import io.sparsefold.opencl.internal.Node.View;
import java.util.List;

/**
 * A call of a kernel, whose arguments are the sizes and then the views.
 *
 * @param source its text, or nothing if kernels.cl has it
 * @param groups the number of work-groups
 */
record Launch(String name, String source, int groups, List<Integer> sizes, List<View> views) {}
