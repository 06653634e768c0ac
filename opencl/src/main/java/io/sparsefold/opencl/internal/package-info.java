/**
 * Tensors on an OpenCL device. {@code Lowering} turns a description into nodes, {@code Fusion}
 * groups those into launches, {@code FusedKernel} writes a group's source, and {@code
 * OpenClProgram} gives them memory and queues them.
 */
@NullMarked
package io.sparsefold.opencl.internal;

import org.jspecify.annotations.NullMarked;
