package io.sparsefold.workflows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparsefold.core.Listener;
import io.sparsefold.models.Method;
import io.sparsefold.models.Model;
import io.sparsefold.teacher.Teacher;
import io.sparsefold.testkit.Synthetic;
import io.sparsefold.training.Trainer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.datavec.api.records.reader.RecordReader;
import org.datavec.api.records.reader.impl.collection.CollectionRecordReader;
import org.datavec.api.writable.DoubleWritable;
import org.datavec.api.writable.FloatWritable;
import org.datavec.api.writable.IntWritable;
import org.datavec.api.writable.Text;
import org.datavec.api.writable.Writable;
import org.junit.jupiter.api.Test;

class SparsefoldTest {
  private final float[][] rows = Synthetic.clustered(80, 8, 4, 0.3, 1).array();
  private final Sparsefold job =
      Sparsefold.defaults()
          .withTeacher(Teacher.builder().method(Method.LASSO).atoms(6).build())
          .withTrainer(Trainer.builder().layers(2).epochs(1).build());

  @Test
  void recordsGiveTheSameEncoderAsArrays() {
    List<List<Writable>> records =
        Arrays.stream(rows)
            .map(
                row ->
                    IntStream.range(0, row.length)
                        .<Writable>mapToObj(j -> new FloatWritable(row[j]))
                        .toList())
            .toList();
    Model fromRecords = job.train(new CollectionRecordReader(records));

    assertThat(fromRecords.atoms()).isEqualTo(6);
    assertThat(fromRecords.encoder().encode(rows))
        .isEqualTo(job.train(rows).encoder().encode(rows));
  }

  @Test
  void aListenerCanCancelTeachingAndTraining() {
    Countdown patient = new Countdown(Integer.MAX_VALUE);
    assertThat(job.withListener(patient).teach(rows).hasEncoder()).isFalse();
    int teachingSteps = patient.heard.get();

    assertThatThrownBy(() -> job.withListener(new Countdown(0)).teach(rows))
        .isInstanceOf(CancellationException.class);
    assertThatThrownBy(() -> job.withListener(new Countdown(teachingSteps)).train(rows))
        .isInstanceOf(CancellationException.class);
  }

  /** Cancels after it has heard of more than so many steps. */
  private record Countdown(int steps, AtomicInteger heard) implements Listener {
    Countdown(int steps) {
      this(steps, new AtomicInteger());
    }

    @Override
    public void progress(String stage, long done, long total) {
      heard.incrementAndGet();
    }

    @Override
    public boolean cancelled() {
      return heard.get() > steps;
    }
  }

  @Test
  void readsDataVecRecordsOfAnyNumericType() {
    List<Writable> good = List.of(new IntWritable(1), new DoubleWritable(2.5), new Text("-3"));
    assertThat(Sparsefold.rows(new CollectionRecordReader(List.of(good))).row(0))
        .containsExactly(1, 2.5f, -3);
    RecordReader bad = new CollectionRecordReader(List.of(good, List.<Writable>of(new Text("x"))));
    assertThatThrownBy(() -> Sparsefold.rows(bad)).hasMessageContaining("record 2, field 1: \"x\"");
  }
}
