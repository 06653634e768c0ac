package io.sparsefold.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparsefold.core.DenseMatrix;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.Job;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.preprocessing.UnitLength;
import io.sparsefold.testkit.Synthetic;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import org.junit.jupiter.api.Test;

class PaperSettingsTest {
  /**
   * Left to its defaults, the teacher would set the first column aside and standardise the others.
   */
  @Test
  void thePapersSettingsHoldOnATableInMixedUnits() {
    float[][] rows = Synthetic.clustered(60, 4, 3, 0.2, 1).array();
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = i + 1;
      rows[i][1] = 5000 + 1000 * rows[i][1];
    }
    ExperimentContext run =
        new ExperimentContext(
            Reproduction.builder(Path.of("")),
            new Job(0, 1, Listener.SILENT),
            new HashMap<>(),
            new ExperimentResult(),
            0);
    Model model =
        DeepSrsc.srsc(5).model(run, new LabeledDataset("table", DenseMatrix.of(rows), new int[60]));
    assertThat(model.preprocessing().steps()).containsExactly(new UnitLength());
    assertThat(model.method()).isEqualTo(Method.SRSC);
    assertThat(List.of(model.lambda(), model.gamma())).containsExactly(0.1, 0.5);
    assertThat(model.problem().edges().neighbors()).isEqualTo(3);
  }

  @Test
  void aCellHasItsMeanItsSpreadAndThePublishedFigure() {
    ResultTable table = new ResultTable("USPS by digits: NMI", false);
    table
        .add("SRSC, support", "c = 10", 0.5)
        .add("SRSC, support", "c = 10", 0.7)
        .add("other", "c = 4", 1);
    assertThat(table.lines())
        .containsExactly(
            List.of("", "c = 10", "c = 4"),
            List.of("SRSC, support", "0.600 ± 0.141 (0.8471)", "-"),
            List.of("other", "-", "1.000"));
    assertThat(table.chart().html()).contains("SRSC, support");
  }
}
