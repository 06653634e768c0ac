package io.sparsefold.training.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sparsefold.core.InputException;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.nd4j.linalg.factory.Nd4j;

/** Finds out, once, whether ND4J runs on a GPU. Without a CUDA backend, it does not start ND4J. */
public final class CudaProbe {
  private static final String CUDA = "org/nd4j/linalg/jcublas/JCublasBackend.class";
  private static final Pattern MISSING = Pattern.compile("([\\w.+-]+): cannot open shared object");

  /** Empty if there is a GPU. */
  private static final String WHY_NO_GPU = probe();

  private CudaProbe() {}

  /** Loads this class, so that ND4J chooses its backend without noise. Call it before ND4J. */
  public static void startNd4j(boolean gpu) {}

  /** Whether ND4J runs on a GPU. */
  static boolean hasGpu() {
    return WHY_NO_GPU.isEmpty();
  }

  /** Refuses to go on without a GPU. */
  public static void requireGpu() {
    if (!hasGpu()) {
      throw new InputException(
          "`device=cuda` needs a GPU, but " + WHY_NO_GPU + ": use `device=cpu`");
    }
  }

  /** The reason, as a clause. */
  static String whyNoGpu() {
    return WHY_NO_GPU;
  }

  /**
   * As ND4J falls back to the CPU it prints a stack trace, and JavaCPP warns that its version is
   * newer than the CUDA bindings'. Both bypass logging, so this thread's standard error is caught.
   */
  private static String probe() {
    if (CudaProbe.class.getClassLoader().getResource(CUDA) == null) {
      return "this build has no CUDA backend (SPARSEFOLD_CUDA=1 adds it)";
    }
    PrintStream err = System.err;
    ByteArrayOutputStream caught = new ByteArrayOutputStream();
    System.setErr(new PrintStream(diverting(Thread.currentThread(), caught, err), true, UTF_8));
    try {
      if (!Nd4j.getEnvironment().isCPU()) {
        return "";
      }
    } finally {
      System.setErr(err);
    }
    Matcher missing = MISSING.matcher(caught.toString(UTF_8));
    return "CUDA 11.6 found no GPU"
        + (missing.find() ? " (" + missing.group(1) + " is missing)" : "");
  }

  private static OutputStream diverting(
      Thread thread, ByteArrayOutputStream its, PrintStream rest) {
    return new OutputStream() {
      @Override
      public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int from, int length) {
        if (Thread.currentThread().equals(thread)) {
          its.write(bytes, from, length);
        } else {
          rest.write(bytes, from, length);
        }
      }
    };
  }
}
