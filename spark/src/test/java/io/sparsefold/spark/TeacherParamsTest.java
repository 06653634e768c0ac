package io.sparsefold.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.InputException;
import io.sparsefold.models.Method;
import io.sparsefold.models.Weighting;
import io.sparsefold.teacher.Centering;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.teacher.internal.learning.TeacherConfig;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class TeacherParamsTest {
  /** The teacher's settings that Spark does not take, each with its reason. */
  private static final Map<String, String> EXEMPT =
      Map.of(
          "graph",
          "it joins rows by position, which a DataFrame's rows do not have",
          "dictionary",
          "a parameter cannot save a matrix; SparseCoderModel.of takes any model",
          "offset",
          "it belongs to a given dictionary",
          "usualAtoms",
          "it is the default that another job gives to atoms",
          "learnDictionary",
          "it belongs to a given dictionary",
          "tolerance",
          "passes over all rows are untried with it; SparseCoderModel.of takes any model",
          "missing",
          "passes over all rows take whole rows; drop or fill gaps in the DataFrame",
          "solver",
          "executors use the method's fastest",
          "update",
          "passes over all rows use the Lagrange dual");

  @Test
  void everyTeacherSettingIsAParameterOrIsExempt() {
    List<String> params = Arrays.stream(new SparseCoder().params()).map(Param::name).toList();
    assertThat(settings(TeacherConfig.class).filter(name -> !params.contains(name)))
        .as("settings that need a parameter in SparseCoder, or a reason here")
        .containsExactlyInAnyOrderElementsOf(EXEMPT.keySet());
    assertThat(
            params.stream().filter(name -> settings(TeacherConfig.class).noneMatch(name::equals)))
        .containsExactlyInAnyOrder("inputCol", "outputCol", "keepRows", "features", "maxIter");
  }

  @Test
  void optionsReachTheTeacher() {
    SparseCoder coder =
        parse(
            "--method graphsc --atoms 7 --lambda-fraction 0.2 --gamma 0.5 --ridge 0.1"
                + " --non-negative --neighbors 4 --weights heat --bandwidth 2 --exact-neighbors"
                + " --center rows --standardize --pca 0.9 --normalize none --sample 50"
                + " --iterations 3 --seed 9 --passes 5 --input-col x");
    Teacher expected =
        Teacher.builder()
            .method(Method.GRAPHSC)
            .atoms(7)
            .lambdaFraction(0.2)
            .gamma(0.5)
            .ridge(0.1)
            .nonNegative(true)
            .neighbors(4)
            .weighting(Weighting.HEAT)
            .bandwidth(2)
            .exactNeighbors(true)
            .center(Centering.ROWS)
            .standardize(true)
            .pca(0.9)
            .normalize(false)
            .sample(50)
            .iterations(3)
            .seed(9)
            .build();
    assertThat(TeacherParams.teacher(coder).settings()).isEqualTo(expected.settings());
    assertThat(coder.getOrDefault(coder.maxIter())).isEqualTo(5);
    assertThat(coder.getOrDefault(coder.inputCol())).isEqualTo("x");
  }

  @Test
  void optionsThatAreNotGivenKeepTheTeachersDefaults() {
    assertThat(TeacherParams.teacher(parse("--lambda 0.3")).settings())
        .isEqualTo(Teacher.builder().lambda(0.3).sample(20_000).build().settings());
  }

  @Test
  void badValuesAreTheUsersMistake() {
    for (String options : List.of("--atoms 0", "--weights cold", "--normalize yes")) {
      assertThatThrownBy(() -> TeacherParams.teacher(parse(options)))
          .isInstanceOf(InputException.class)
          .hasMessageContaining(options.substring(options.indexOf(' ') + 1));
    }
  }

  @Test
  void messagesNameOnlyOptionsThatTheCommandHas() {
    String message = "`lambdaFraction`, `method=omp`, `normalize=false`, `graph=none`";
    assertThat(ParamOptions.spell(message, new CommandLine(command()).getCommandSpec()))
        .isEqualTo("--lambda-fraction, --method omp, --normalize none, `graph=none`");
  }

  private static SparseCoder parse(String options) {
    SparkTeachCommand command = command();
    new CommandLine(command).parseArgs(("rows -o m.sfm " + options).split(" "));
    return command.coder();
  }

  private static SparkTeachCommand command() {
    return new SparkTeachCommand();
  }

  private static Stream<String> settings(Class<?> config) {
    return Arrays.stream(config.getFields()).map(Field::getName);
  }
}
