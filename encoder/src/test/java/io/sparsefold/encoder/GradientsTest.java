package io.sparsefold.encoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparsefold.encoder.internal.dense.Gradients;
import io.sparsefold.encoder.internal.dense.Nd4jProgram;
import io.sparsefold.models.internal.tensor.Tensor;
import io.sparsefold.testkit.Synthetic;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Derived gradients, on ND4J in double. */
class GradientsTest {
  /** Between them they hold every operation that has a gradient, and every kind of broadcast. */
  static Stream<UnaryOperator<Tensor>> functions() {
    return Stream.of(
        x -> x.minus(x.mean()).over(x.length()).times(x.columnSums()).plus(x.rowSums()),
        x -> x.abs().sqrt().log().min(x.flat().slice(4, 8)).max(x.slice(2, 3)).exp(),
        x -> x.timesTransposed(x).product(x).times(x.dot(x)),
        x -> x.flat().slice(1, 3).mix(List.of(x, x.times(x.largest()))),
        x -> x.times(x.sign()).plus(x.positive()).gather(IntStream.of(3, 0)),
        x -> x.flat().slice(1, 6).times(x.flat().slice(4, 9)).plus(x.flat().slice(7, 12)),
        x -> x.times(Tensor.varying(() -> 3)).over(x.flat().slice(5, 6)).reshape(2));
  }

  @ParameterizedTest
  @MethodSource("functions")
  void everyOperationMatchesFiniteDifferences(UnaryOperator<Tensor> function) {
    Tensor x = Tensor.input(3, 4);
    Tensor y = function.apply(x);
    Tensor sum = y.dot(Tensor.of(Synthetic.gaussian(y.rows, y.columns, 2).array()));
    Nd4jProgram value = new Nd4jProgram(List.of(x), List.of(sum));
    INDArray at = Cases.array(Synthetic.gaussian(3, 4, 1), DataType.DOUBLE);
    INDArray gradient =
        new Nd4jProgram(List.of(x), Gradients.of(sum, Tensor.of(1), List.of(x)))
            .compute(List.of(at))
            .get(0);

    for (int i = 0; i < x.size(); i++) {
      INDArray nudge = Nd4j.zerosLike(at).putScalar(i / 4, i % 4, 1e-6);
      double rise =
          value.compute(List.of(at.add(nudge))).get(0).getDouble(0)
              - value.compute(List.of(at.sub(nudge))).get(0).getDouble(0);
      assertThat(gradient.getDouble(i / 4, i % 4)).isCloseTo(rise / 2e-6, within(1e-5));
    }
  }
}
