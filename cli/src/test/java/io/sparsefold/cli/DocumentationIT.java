package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.testkit.Synthetic;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the Java of each release's manual, of today's, and of the pipeline example. */
class DocumentationIT {
  private static final Pattern JAVA = Pattern.compile("(?s)```java\n(.*?)```");
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*;\n");

  /** The imports that the released manuals take for granted. */
  private static final String IMPORTS =
      """
      import io.sparsefold.core.*;
      import io.sparsefold.data.*;
      import io.sparsefold.eval.*;
      import io.sparsefold.models.*;
      import io.sparsefold.teacher.*;
      import io.sparsefold.training.*;
      import io.sparsefold.workflows.*;
      import java.io.File;
      import java.nio.file.*;
      import java.time.*;
      import java.util.*;
      import java.util.concurrent.*;
      import org.datavec.api.records.reader.RecordReader;
      import org.datavec.api.records.reader.impl.csv.CSVRecordReader;
      import org.datavec.api.split.FileSplit;
      """;

  /** The packages that came later. */
  private static final String NEW_IMPORTS = "import io.sparsefold.clustering.*;\n";

  /**
   * An example may use these fields, and the files digits.sfm, rows.csv, train.csv and test.csv.
   */
  private static final String RELEASED =
      """
      public class Released {
        static float[][] rows = Datasets.open("rows.csv").read().rows().toDense().array();
        static float[] pixels = rows[0];
        static Model model = Sparsefold.defaults().withTrainer(Trainer.builder().epochs(1).build()).train(rows);

        static void run() throws Exception {
          model.save(Path.of("digits.sfm"));
          %s
        }
      }
      """;

  private static final String CURRENT =
      """
      public class Examples extends Released {
        public static void main(String[] arguments) throws Exception {
          run();
          %s
        }
      }
      """;

  @Test
  void everyJavaExampleCompilesAndRuns(@TempDir Path folder) throws Exception {
    DenseMatrix rows = Synthetic.clustered(250, 16, 5, 0.3, 1);
    new Tables(folder).write("rows.csv", rows.slice(0, 210));
    writeLabelled(folder.resolve("train.csv"), rows.slice(0, 210));
    writeLabelled(folder.resolve("test.csv"), rows.slice(210, 250));
    Set<String> released = examples(CompatibilityTest.files("examples.md"));
    Set<String> current = examples(ManualTest.pages());
    assertThat(released).hasSizeGreaterThan(20);
    assertThat(current).hasSizeGreaterThan(5);
    current.removeAll(released);
    Path old =
        Files.writeString(folder.resolve("Released.java"), program(IMPORTS, RELEASED, released));
    Path source =
        Files.writeString(
            folder.resolve("Examples.java"), program(IMPORTS + NEW_IMPORTS, CURRENT, current));
    String classes = System.getProperty("java.class.path") + File.pathSeparator + folder;

    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int exit =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                errors,
                errors,
                "-proc:none",
                "-encoding",
                "UTF-8",
                "-cp",
                classes,
                old.toString(),
                source.toString());
    assertThat(exit).as("%s", errors).isZero();

    Program.start(folder, Map.of("CLASSPATH", classes), Program.JAVA, Program.BRIEF, "Examples")
        .succeed();
    assertThat(folder.resolve("rows.sfm")).exists();
  }

  @Test
  void thePipelineExampleRunsOnThePublicApi(@TempDir Path folder) throws Exception {
    Path source =
        Path.of("../examples/pipeline/src/main/java/com/example/Pipeline.java").toAbsolutePath();
    assertThat(source).content().doesNotContain("internal");
    Random noise = new Random(1);
    for (String name : List.of("train.csv", "test.csv")) {
      StringBuilder table = new StringBuilder("a,b,c,d,e,f,kind\n");
      for (int i = 0; i < 90; i++) {
        for (int j = 0; j < 6; j++) {
          table.append((j / 2 == i % 3 ? 1 : 0) + 0.05 * noise.nextGaussian()).append(',');
        }
        table.append("xyz".charAt(i % 3)).append('\n');
      }
      Files.writeString(folder.resolve(name), table);
    }
    Map<String, String> classes = Map.of("CLASSPATH", System.getProperty("java.class.path"));
    assertThat(
            Program.start(
                    folder,
                    classes,
                    Program.JAVA,
                    Program.BRIEF,
                    source,
                    "train.csv",
                    "test.csv",
                    "kind")
                .succeed()
                .out())
        .contains("cluster sizes [30, 30, 30]", "accuracy 1.0");
    assertThat(folder.resolve("report.html")).exists();
  }

  /** The distinct examples of some pages. Spark is not on this module's class path. */
  private static Set<String> examples(List<Path> pages) throws IOException {
    Set<String> examples = new LinkedHashSet<>();
    for (Path page : pages) {
      if (!page.endsWith("spark.md")) {
        JAVA.matcher(Files.readString(page))
            .results()
            .forEach(example -> examples.add(example.group(1)));
      }
    }
    return examples;
  }

  /** A class with a block for each example, and with their imports on top. */
  private static String program(String imports, String template, Set<String> examples) {
    String blocks =
        examples.stream().map(example -> "{\n" + example + "}\n").collect(Collectors.joining());
    return imports
        + IMPORT.matcher(blocks).results().map(MatchResult::group).collect(Collectors.joining())
        + template.formatted(IMPORT.matcher(blocks).replaceAll(""));
  }

  /** Writes rows as wide as those of rows.csv, between the columns {@code id} and {@code kind}. */
  private static void writeLabelled(Path file, DenseMatrix rows) throws IOException {
    StringBuilder table = new StringBuilder("id,");
    for (int j = 0; j < rows.columns(); j++) {
      table.append('x').append(j).append(',');
    }
    table.append("kind\n");
    for (int i = 0; i < rows.rows(); i++) {
      table.append("row").append(i).append(',');
      for (float value : rows.row(i)) {
        table.append(value).append(',');
      }
      table.append(rows.row(i)[0] > 0 ? "up\n" : "down\n");
    }
    Files.writeString(file, table);
  }
}
