package io.sparsefold.training.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.GraphMode;
import io.sparsefold.models.Method;
import io.sparsefold.training.Device;
import io.sparsefold.training.Search;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.TrainerSettings;
import io.sparsefold.training.internal.TrainerConfig;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CandidateSourceTest {
  private static final String WIDE =
      """
      {"encoder": ["fold", "lista"], "layers": {"min": 1, "max": 30}, "batch_size": 64,
       "learning_rate": {"min": 1e-6, "max": 1}, "augment": {"min": 0, "max": 50}}""";

  @ParameterizedTest
  @EnumSource
  void everySearchUsesUpASmallSpaceAndEnds(Search search) {
    String space = "{\"encoder\": \"fold\", \"layers\": [2, 3, 4], \"batch-size\": [8, 16, 32]}";
    assertThat(propose(config(space, search, null, 0), 20)).hasSize(9).doesNotHaveDuplicates();
    assertThat(propose(config("{\"layers\": 3}", search, null, 0), 20)).hasSize(1);
  }

  @Test
  void aGridTakesTheEndsAndTheMiddleOfARange() {
    SearchConfig config = config(WIDE, Search.GRID, null, 0);
    List<TrainerConfig> all = propose(config, 1000);
    assertThat(all).hasSize(2 * 3 * 3 * 3);
    assertThat(all).extracting(one -> one.learningRate).containsOnly(1e-6, 1e-3, 1.0);
    assertThat(all).extracting(one -> one.augmentation).containsOnly(0.0, 25.0, 50.0);
    assertThat(all).extracting(one -> one.layers).containsOnly(1, 16, 30);
  }

  @ParameterizedTest
  @EnumSource
  void theSeedDecidesTheOrder(Search search) {
    assertThat(propose(config(WIDE, search, null, 1), 15))
        .isEqualTo(propose(config(WIDE, search, null, 1), 15))
        .isNotEqualTo(propose(config(WIDE, search, null, 2), 15));
  }

  @Test
  void breedingComesCloserThanChance() {
    double[] totals = new double[2];
    for (int seed = 0; seed < 200; seed++) {
      for (int way = 0; way < 2; way++) {
        SearchConfig config = config(WIDE, way == 0 ? Search.GENETIC : Search.RANDOM, null, seed);
        totals[way] +=
            propose(config, 30).stream().mapToDouble(CandidateSourceTest::bowl).min().orElseThrow();
      }
    }
    assertThat(totals[0]).isLessThan(0.8 * totals[1]);
  }

  @Test
  void kindsSuitTheTeacherAndShareTheirTargets() {
    var fold = EncoderKind.FOLD;
    var lista = tuple(EncoderKind.LISTA, GraphMode.NONE);
    var deep = EncoderKind.DEEP_SRSC;
    assertThat(kinds(Method.SRSC, null))
        .containsOnly(tuple(fold, GraphMode.NONE), lista, tuple(deep, GraphMode.REFERENCE));
    assertThat(kinds(Method.SRSC, GraphMode.NONE)).containsOnly(tuple(fold, GraphMode.NONE), lista);
    assertThat(kinds(Method.LASSO, null)).containsOnly(tuple(fold, GraphMode.NONE), lista);
    assertThat(kinds(Method.GRAPHSC, GraphMode.REFERENCE))
        .containsOnly(tuple(fold, GraphMode.REFERENCE), lista);
    assertThat(kinds(Method.SRSC, GraphMode.BATCH))
        .containsOnly(tuple(fold, GraphMode.BATCH), tuple(deep, GraphMode.BATCH));
    assertThatThrownBy(() -> kinds(Method.LASSO, GraphMode.BATCH))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("`graph=none`");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          layers: 3                                      | not a JSON object
          [1]                                            | not a JSON object
          {}                                             | names no setting
          {"depth": [1]}                                 | one of encoder, layers, learning_rate
          {"layers": []}                                 | at least one value
          {"layers": [2.5]}                              | layers must be a whole number
          {"layers": null}                               | but was null
          {"learning_rate": ["0.1"]}                     | but was "0.1"
          {"learning_rate": 0}                           | above 0
          {"encoder": ["mlp"]}                           | one of fold, lista, deep-srsc
          {"augment": {"min": 1}}                        | min, max and perhaps scale
          {"augment": {"min": 2, "max": 1}}              | max must be at least 2
          {"augment": {"min": 0, "max": 1, "scale": "log"}} | on a log scale must be above 0
          {"batch_size": 8, "batch-size": 9}             | given twice
          """)
  void aBadSpaceIsRefusedWithItsCause(String json, String cause) {
    assertThatThrownBy(() -> SearchSpaceFile.parse(json))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Property(tries = 300, seed = "1")
  void anAlteredSpaceIsRefusedOrUsable(
      @ForAll @IntRange(max = 150) int place, @ForAll @IntRange(min = 32, max = 126) int letter) {
    StringBuilder altered = new StringBuilder(WIDE);
    altered.setCharAt(place % WIDE.length(), (char) letter);
    SearchConfig config;
    try {
      config = config(altered.toString(), Search.RANDOM, null, 0);
    } catch (InputException refused) {
      assertThat(refused.getMessage()).isNotBlank();
      return;
    }
    assertThat(propose(config, 3)).hasSize(3);
  }

  private static List<Tuple> kinds(Method method, GraphMode graph) {
    SearchConfig config =
        config("{\"encoder\": [\"lista\", \"deep-srsc\", \"fold\"]}", Search.GRID, graph, 0);
    return propose(config.suitedTo(settings -> settings.requireSuited(method), Listener.SILENT), 9)
        .stream()
        .map(settings -> tuple(settings.encoder, settings.graph))
        .toList();
  }

  private static List<TrainerConfig> propose(SearchConfig config, int most) {
    CandidateSource candidates = new CandidateSource(config);
    List<TrainerConfig> all = new ArrayList<>();
    for (TrainerConfig next; all.size() < most && (next = candidates.next()) != null; ) {
      all.add(next);
      candidates.report(bowl(next));
    }
    return all;
  }

  /** A score with one lowest point. */
  private static double bowl(TrainerConfig settings) {
    double augmentation = settings.augmentation == null ? 0 : settings.augmentation;
    return Math.pow((settings.layers - 8) / 5.0, 2)
        + Math.pow(Math.log10(settings.learningRate) + 3, 2)
        + Math.pow((augmentation - 30) / 10, 2)
        + (settings.encoder == EncoderKind.FOLD ? 0 : 2);
  }

  private static SearchConfig config(String space, Search search, GraphMode graph, long seed) {
    TrainerConfig base =
        TrainerSettings.of(Trainer.builder().epochs(1).patience(0).device(Device.CPU).seed(seed));
    return new SearchConfig(
        base, graph, search, SearchSpaceFile.parse(space), false, new SearchConfig.Budget(1, 1, 1));
  }
}
