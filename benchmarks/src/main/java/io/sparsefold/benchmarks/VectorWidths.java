package io.sparsefold.benchmarks;

import com.sun.management.ThreadMXBean;
import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.kernels.Simd;
import io.sparsefold.core.internal.npy.Npy;
import io.sparsefold.data.internal.RowSource;
import io.sparsefold.models.Encoder;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.ExactEncoder;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The same work in JVMs with the widest vectors, with AVX2, and without the Vector API. An
 * operation that the JIT fails to compile shows here twice: it is many times slower, and it
 * allocates.
 */
public final class VectorWidths {
  private VectorWidths() {}

  static void print(Bench bench, Report report) throws IOException, InterruptedException {
    Workload usps = bench.usps();
    Path model = usps.trainedFile(Method.SRSC, EncoderKind.FOLD);
    Map<String, Jvm> jvms = new LinkedHashMap<>();
    jvms.put("Default", Jvm.likeThis());
    if (System.getProperty("os.arch", "").matches("amd64|x86_64")) {
      jvms.put("`-XX:UseAVX=2`", Jvm.likeThis().with("-XX:UseAVX=2"));
    }
    jvms.put("Scalar fallback", Jvm.likeThis().withoutVectorApi());
    report.table(
        "Vector widths: time and allocation for a USPS row, one core",
        "JVM",
        "Floats in a vector",
        "Encoder, batch",
        "Encoder, alone",
        "Exact lasso",
        "Exact SRSC",
        "Answers");
    try (TempFolder scratch = TempFolder.in(bench.cache())) {
      Path rows = scratch.folder().resolve("rows.npy");
      Path lasso = scratch.folder().resolve("lasso.sfm");
      Path codes = scratch.folder().resolve("codes.npy");
      AtomicFile.write(rows, out -> Npy.write(out, usps.test()));
      usps.taught(Method.LASSO).save(lasso);
      for (Map.Entry<String, Jvm> jvm : jvms.entrySet()) {
        List<String> cells = new ArrayList<>(List.of(jvm.getKey()));
        for (String line :
            jvm.getValue()
                .run(VectorWidths.class, model, lasso, rows, codes, bench.stopwatch().seconds())) {
          double[] figures =
              Arrays.stream(line.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
          cells.add(
              figures.length == 1
                  ? line
                  : Report.time(figures[0]) + ", " + Math.round(figures[1]) + " B");
        }
        Check same =
            Check.sameCodes(
                RowSource.matrix(codes.toString()),
                Model.load(model).encoder().encode(usps.test()));
        cells.add(report.verdict(same));
        report.row(cells.toArray(String[]::new));
      }
    }
  }

  /** One JVM's figures. Takes a trained SRSC model, a lasso model, rows, an output and seconds. */
  public static void main(String[] arguments) {
    Model model = Model.load(Path.of(arguments[0]));
    Encoder learned = model.encoder();
    Encoder srsc = ExactEncoder.of(model);
    Encoder lasso = ExactEncoder.of(Model.load(Path.of(arguments[1])));
    float[][] rows = RowSource.matrix(arguments[2]).toDense().array();
    float[][] codes = new float[rows.length][model.atoms()];
    BestTime stopwatch = new BestTime(Double.parseDouble(arguments[4]));
    Runnable singly =
        () -> {
          for (int i = 0; i < rows.length; i++) {
            learned.encode(rows[i], codes[i]);
          }
        };
    System.out.println(Simd.LANES);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (Runnable work :
        List.<Runnable>of(
            () -> learned.encode(rows, codes),
            singly,
            () -> lasso.encode(rows),
            () -> srsc.encode(rows))) {
      double seconds = stopwatch.time(work);
      long before = threads.getCurrentThreadAllocatedBytes();
      work.run();
      double bytes = (double) (threads.getCurrentThreadAllocatedBytes() - before);
      System.out.println(seconds / rows.length + " " + bytes / rows.length);
    }
    AtomicFile.write(Path.of(arguments[3]), out -> Npy.write(out, DenseMatrix.of(codes)));
  }
}
