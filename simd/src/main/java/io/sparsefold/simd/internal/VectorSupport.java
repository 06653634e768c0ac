package io.sparsefold.simd.internal;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/**
 * Whether this JVM turns the Vector API into vector instructions. Without the optimising compiler
 * (C2) or hardware fused multiply-add (FMA) it emulates them, hundreds of times slower than scalar
 * code.
 */
final class VectorSupport {
  static final boolean USABLE = detect();

  private VectorSupport() {}

  /** a·b + c, rounded once where the vector kernels can be used, as they round it. */
  static float multiplyAdd(float a, float b, float c) {
    return USABLE ? Math.fma(a, b, c) : a * b + c;
  }

  private static boolean detect() {
    Optional<String> obstacle = obstacle();
    if (obstacle.isPresent()) {
      System.getLogger("io.sparsefold")
          .log(System.Logger.Level.INFO, "Sparsefold runs several times faster " + obstacle.get());
    }
    return obstacle.isEmpty();
  }

  private static Optional<String> obstacle() {
    if (!hasVectorApi()) {
      return Optional.of("if java is started with --add-modules jdk.incubator.vector");
    }
    if (!hasC2()) {
      return Optional.of("with HotSpot's optimising compiler (C2), which this JVM does not use");
    }
    if (option("UseFMA").equals("false")) {
      return Optional.of("with hardware fused multiply-add (FMA), which this JVM does not use");
    }
    // An x86 without 256-bit vectors may lack FMA, even where the JVM's options cannot be read.
    String processor = System.getProperty("os.arch", "");
    boolean x86 = processor.equals("amd64") || processor.startsWith("x86");
    if (option("EnableVectorSupport").equals("false") || Lanes.LANES < (x86 ? 8 : 4)) {
      return Optional.of("with wider vector instructions than this JVM uses");
    }
    return Optional.empty();
  }

  private static boolean hasVectorApi() {
    try {
      Class.forName("jdk.incubator.vector.Vector", false, null);
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static boolean hasC2() {
    String mode = System.getProperty("java.vm.info", "");
    String lastTier = option("TieredStopAtLevel");
    boolean stopsEarly =
        lastTier.equals("0")
            || (option("TieredCompilation").equals("true") && Integer.parseInt(lastTier) < 4);
    return System.getProperty("java.vm.name", "").contains("Server VM")
        && !mode.contains("interpreted")
        && !mode.contains("emulated-client")
        && !stopsEarly
        && !option("UseCompiler").equals("false")
        && !option("CompilationMode").equals("quick-only")
        && !option("UseJVMCICompiler").equals("true");
  }

  /** The value of a HotSpot option, or "" if this JVM has no such option or does not tell. */
  private static String option(String name) {
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm == null ? "" : vm.getVMOption(name).getValue();
    } catch (IllegalArgumentException | SecurityException | LinkageError e) {
      return "";
    }
  }
}
