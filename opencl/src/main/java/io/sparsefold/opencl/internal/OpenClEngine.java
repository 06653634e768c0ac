package io.sparsefold.opencl.internal;

import io.sparsefold.models.internal.tensor.Engine;
import io.sparsefold.models.internal.tensor.Tensor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jocl.CL;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_command_queue;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;

/**
 * An OpenCL device, for one training run. Kernels go through one queue, in order. Uploads have a
 * second, so that another thread can send rows while the first is at work.
 */
public final class OpenClEngine implements Engine<OpenClEngine.Buffer> {
  /** A matrix on the device, row by row from an offset. */
  public record Buffer(cl_mem memory, int offset, int rows, int columns) {
    int size() {
      return rows * columns;
    }
  }

  private static final int STAGED_VALUES = 1 << 18;

  final OpenClDevice device;
  private final cl_command_queue work;
  private final cl_command_queue uploads;

  /** What uploads pass through. It lies outside the heap, so a transfer holds up no collection. */
  private final FloatBuffer staging =
      ByteBuffer.allocateDirect(Float.BYTES * STAGED_VALUES)
          .order(ByteOrder.nativeOrder())
          .asFloatBuffer();

  /** The buffers and kernels that are still held, each with its bytes. */
  private final Map<Object, Long> held = new ConcurrentHashMap<>();

  private long launches;

  /** An engine on that device. */
  public OpenClEngine(OpenClDevice device) {
    this.device = device;
    this.work = device.queue();
    this.uploads = device.queue();
  }

  /** The kernels and copies that have been queued. */
  public long launches() {
    return launches;
  }

  /** The device's memory that is held now. */
  public long bytes() {
    return held.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public Program<Buffer> compile(List<Tensor> inputs, List<Tensor> results) {
    return device.call(() -> new OpenClProgram(this, inputs, results));
  }

  @Override
  public Buffer upload(float[]... rows) {
    Buffer buffer = allocate(rows.length, rows[0].length);
    for (int from = 0; from < buffer.size(); from += STAGED_VALUES) {
      write(rows, from, Math.min(buffer.size(), from + STAGED_VALUES), buffer);
    }
    return buffer;
  }

  /** Sends a run of the values. The other queue may use them as soon as it returns. */
  private synchronized void write(float[][] rows, int from, int to, Buffer buffer) {
    int width = buffer.columns;
    for (int at = from; at < to; at += width - at % width) {
      staging.put(at - from, rows[at / width], at % width, Math.min(width - at % width, to - at));
    }
    device.run(
        () -> {
          Pointer values = Pointer.to(staging);
          CL.clEnqueueWriteBuffer(
              uploads, buffer.memory, true, bytes(from), bytes(to - from), values, 0, null, null);
          CL.clFinish(uploads);
        });
  }

  @Override
  public Supplier<Buffer> send(float[]... rows) {
    Buffer sent = upload(rows);
    return () -> sent;
  }

  @Override
  public float[] download(Buffer matrix) {
    float[] values = new float[matrix.size()];
    device.run(
        () -> {
          CL.clFinish(work); // The heap stands still during the read, so that must not wait.
          Pointer to = Pointer.to(values);
          long start = bytes(matrix.offset);
          CL.clEnqueueReadBuffer(
              work, matrix.memory, true, start, bytes(values.length), to, 0, null, null);
        });
    return values;
  }

  @Override
  public Buffer select(Buffer matrix, int[] rows) {
    Buffer selected = allocate(rows.length, matrix.columns);
    device.run(
        () -> {
          cl_mem chosen = device.memory(bytes(rows.length), Pointer.to(rows));
          held.put(chosen, bytes(rows.length));
          cl_kernel kernel = kernel("selectRows");
          set(kernel, 0, selected.size(), matrix.memory, matrix.offset, matrix.columns);
          set(kernel, 4, chosen, selected.memory);
          launch(kernel, Lowering.ceiling(selected.size(), device.side * device.side));
          release(kernel);
          release(chosen);
        });
    return selected;
  }

  @Override
  public Buffer rows(Buffer matrix, int from, int to) {
    return new Buffer(
        matrix.memory, matrix.offset + from * matrix.columns, to - from, matrix.columns);
  }

  @Override
  public void free(Buffer matrix) {
    release(matrix.memory);
  }

  @Override
  public void close() {
    try {
      device.run(() -> CL.clFinish(work));
    } finally {
      held.keySet().forEach(this::release);
      device.run(() -> List.of(work, uploads).forEach(CL::clReleaseCommandQueue));
    }
  }

  Buffer allocate(int rows, int columns) {
    long bytes = bytes(Math.multiplyExact(rows, columns));
    cl_mem memory = device.memory(bytes, null);
    held.put(memory, bytes);
    return new Buffer(memory, 0, rows, columns);
  }

  cl_kernel kernel(String name) {
    cl_kernel kernel = device.kernel(name);
    held.put(kernel, 0L);
    return kernel;
  }

  /** Lets go of a buffer or a kernel. OpenCL keeps it until what is queued has run. */
  void release(Object object) {
    if (held.remove(object) != null) {
      device.call(
          () ->
              object instanceof cl_mem memory
                  ? CL.clReleaseMemObject(memory)
                  : CL.clReleaseKernel((cl_kernel) object));
    }
  }

  void launch(cl_kernel kernel, int groups) {
    long size = (long) device.side * device.side;
    launches++;
    CL.clEnqueueNDRangeKernel(
        work, kernel, 1, null, new long[] {groups * size}, new long[] {size}, 0, null, null);
  }

  /** Fills a matrix with the values from an offset on, and has the device start on its queue. */
  void copy(Buffer from, int offset, Buffer to) {
    launches++;
    long size = bytes(to.size());
    CL.clEnqueueCopyBuffer(
        work, from.memory, to.memory, bytes(offset), bytes(to.offset), size, 0, null, null);
    CL.clFlush(work);
  }

  /** Sets a kernel's arguments from an index on. Each is a buffer, an Integer or a Float. */
  static void set(cl_kernel kernel, int index, Object... values) {
    for (Object value : values) {
      if (value instanceof cl_mem memory) {
        CL.clSetKernelArg(kernel, index++, Sizeof.cl_mem, Pointer.to(memory));
      } else {
        int bits = value instanceof Float number ? Float.floatToIntBits(number) : (Integer) value;
        CL.clSetKernelArg(kernel, index++, Sizeof.cl_int, Pointer.to(new int[] {bits}));
      }
    }
  }

  private static long bytes(int values) {
    return (long) Float.BYTES * values;
  }
}
