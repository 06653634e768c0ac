package io.sparsefold.training.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.models.EncoderKind;
import io.sparsefold.models.Method;
import io.sparsefold.models.internal.Problem;
import io.sparsefold.models.internal.runtime.NetworkSpec;
import io.sparsefold.training.Backend;
import io.sparsefold.training.Device;
import io.sparsefold.training.Trainer;
import io.sparsefold.training.TrainerSettings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
  private static final NetworkSpec LARGE =
      new NetworkSpec(EncoderKind.FOLD, 256, 2048, 6, false, Problem.of(Method.LASSO, 0.1, 0));
  private static final TrainingTask.Plan PLAN = new TrainingTask.Plan(20, 26_000, 1_040_000, 1);

  @Test
  void aDefaultBatchShrinksToFit() {
    assertThat(fit(Trainer.builder(), PLAN, 16L << 30, 4L << 30)).isEqualTo(4096);
    assertThat(fit(Trainer.builder(), PLAN, 2L << 30, 4L << 30)).isEqualTo(512);
    assertThat(
            fit(
                Trainer.builder(),
                new TrainingTask.Plan(20, 26_000, 1_040_000, 25),
                2L << 30,
                4L << 30))
        .isEqualTo(500);
  }

  @Test
  void anyOtherRunThatCannotFitIsRefused() {
    assertThatThrownBy(() -> fit(Trainer.builder().batchSize(4096), PLAN, 2L << 30, 4L << 30))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("the card has 2.0 GB", "`batchSize`");
    assertThatThrownBy(() -> fit(Trainer.builder(), PLAN, 1L << 28, 4L << 30))
        .hasMessageContaining("`atoms`");
    assertThatThrownBy(() -> fit(Trainer.builder(), PLAN, 16L << 30, 1L << 27))
        .hasMessageContainingAll("203.1 MB in one piece", "`atoms`");
    assertThatThrownBy(
            () ->
                fit(
                    Trainer.builder(),
                    new TrainingTask.Plan(1, 1L << 30, 1L << 30, 1),
                    Long.MAX_VALUE,
                    Long.MAX_VALUE))
        .hasMessageContaining("but the heap is");
  }

  @ParameterizedTest
  @CsvSource({"GPU, FUSED", "GPU, ND4J", "CUDA, FUSED", "CUDA, OPENCL"})
  void aBackendThatTheDeviceCannotRunIsRefused(Device device, Backend backend) {
    assertThatThrownBy(() -> Trainer.builder().device(device).backend(backend).build())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("does not run on");
  }

  @Test
  void withoutAGpuAutoIsSilentAndGpuIsRefused() {
    assumeTrue(!Processor.DISCRETE_GPU.mayServe(null), "this machine may have a GPU");
    List<String> notices = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void notice(String message) {
            notices.add(message);
          }
        };

    Small.trainer().epochs(0).build().train(Small.SRSC, Small.ROWS, listener);

    assertThat(notices).isEmpty();
    assertThatThrownBy(() -> Trainer.builder().device(Device.GPU).build())
        .isInstanceOf(InputException.class)
        .hasMessageContaining("`device=gpu` needs a GPU, but OpenCL finds no GPU");
  }

  private static int fit(Trainer.Builder trainer, TrainingTask.Plan plan, long bytes, long buffer) {
    return Placement.fit(
        TrainerSettings.of(trainer),
        LARGE,
        plan,
        Processor.CUDA,
        new Processor.Room(bytes, buffer, "the card"));
  }
}
