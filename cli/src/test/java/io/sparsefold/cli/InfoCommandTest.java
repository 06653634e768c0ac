package io.sparsefold.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.sparsefold.testkit.RealData;
import io.sparsefold.testkit.Shared;
import io.sparsefold.testkit.Synthetic;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InfoCommandTest {
  @TempDir Path folder;

  @Test
  void aTableIsMeasuredWithoutItsText() throws IOException {
    Path table = new Tables(folder).text("t.csv", "a,b,kind\n1,0,x\n-2,5,y\n");
    JsonObject info = Cli.json("info", table, "--labels", "kind");

    assertThat(info.toString())
        .contains(
            "\"rows\":2,\"columns\":2",
            "\"minimum\":-2.0,\"maximum\":5.0,\"mean\":1.0,\"density\":0.75")
        .contains("\"column_names\":[\"a\",\"b\"]", "\"classes\":[\"x\",\"y\"]");
  }

  @Test
  @RealData
  void aFileOfSeveralArraysIsListed() {
    assertThat(Cli.ok("info", Shared.path("data/usps/usps.h5")).out())
        .containsPattern("train/data +float32 +7291 x 256");
  }

  @Test
  void aModelIsKnownByItsContent() {
    Path rows = new Tables(folder).write("rows.npy", Synthetic.clustered(30, 5, 3, 0.2, 1));
    Cli.ok("teach", rows, "-o", folder.resolve("model.bin"), "--atoms=4");

    assertThat(Cli.ok("info", folder.resolve("model.bin")).out())
        .containsPattern("method +srsc")
        .containsPattern("atoms +4")
        .containsPattern("training rows stored +30");
  }

  @Test
  void damageIsReported() throws IOException {
    Tables files = new Tables(folder);
    assertThat(Cli.refused("info", files.text("m.sfm", "PK"))).contains("m.sfm", "truncated");
    assertThat(Cli.refused("info", files.text("t.csv", "a,b\n1,2\n3\n")))
        .contains("t.csv", "line 3");
  }
}
