package io.sparsefold.core.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
  @TempDir Path folder;

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aReplacedFileKeepsItsModeAndItsDraftIsNeverMoreOpen() throws IOException {
    for (String mode : List.of("rw-------", "rw-r-----", "rw-rw-rw-", "rwxr-x---")) {
      Path target = Files.writeString(folder.resolve(mode), "old");
      Files.setPosixFilePermissions(target, PosixFilePermissions.fromString(mode));
      try (AtomicFile file = AtomicFile.open(target)) {
        assertThat(Files.getPosixFilePermissions(file.temporary()))
            .isSubsetOf(Files.getPosixFilePermissions(target));
        file.commit();
      }
      assertThat(target).isEmptyFile();
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(target)))
          .isEqualTo(mode);
    }
    assertThat(Files.getPosixFilePermissions(write("new")))
        .isEqualTo(Files.getPosixFilePermissions(Files.createFile(folder.resolve("plain"))));
  }

  @Test
  void aKilledWritersDraftIsRemovedAndALiveOnesIsNot() throws Exception {
    try (AtomicFile own = AtomicFile.open(folder.resolve("own"))) {
      write("first"); // Must not end the lock on our own draft, which the other process then tries.
      Process other = ChildJvm.start(List.of(), Writer.class, folder.resolve("other").toString());
      Path draft;
      try {
        draft = Path.of(other.inputReader(UTF_8).readLine());
        write("second");
        assertThat(draft).exists();
      } finally {
        other.destroyForcibly().waitFor();
      }
      assertThat(draft).exists();
      write("third");
      assertThat(draft).doesNotExist();
      own.commit();
    }
    assertThat(folder.toFile().list()).containsOnly("own", "first", "second", "third");
  }

  @Test
  void anotherMachinesDraftIsRemovedOnlyWhenOld() throws IOException {
    FileTime old = FileTime.from(Instant.now().minus(Duration.ofDays(2)));
    Files.createFile(folder.resolve(".sparsefold-recent.part"));
    Files.setLastModifiedTime(Files.createFile(folder.resolve(".sparsefold-old.part")), old);
    Files.setLastModifiedTime(Files.createFile(folder.resolve(".download.part")), old);
    write("out");
    assertThat(folder.toFile().list())
        .containsOnly("out", ".sparsefold-recent.part", ".download.part");
  }

  @Test
  void filesWrittenTogetherAreAllReplacedOrNone() throws IOException {
    Path first = Files.writeString(folder.resolve("first"), "old");
    Runnable failsLate =
        () -> {
          AtomicFile.together(() -> write("first"));
          write("no/second");
        };
    assertThatThrownBy(() -> AtomicFile.together(failsLate)).hasMessageContaining("second");
    Runnable cannotRename =
        () -> {
          write("first");
          write("new");
          assertThat(write("last").toFile().mkdir()).isTrue();
        };
    assertThatThrownBy(() -> AtomicFile.together(cannotRename)).hasMessageContaining("last");
    assertThat(first).hasContent("old");
    assertThat(folder.toFile().list()).containsOnly("first", "last");

    AtomicFile.together(() -> List.of("first", "second").forEach(this::write));
    assertThat(first).hasBinaryContent(new byte[] {1});
    assertThat(folder.toFile().list()).containsOnly("first", "second", "last");
  }

  @Test
  void aTemporaryCopyLastsOnlyUntilItsProcessIsKilled() throws Exception {
    Process other = ChildJvm.start(List.of("-Djava.io.tmpdir=" + folder), Writer.class);
    try {
      Path copy = Path.of(other.inputReader(UTF_8).readLine());
      PartFiles.removeStale(folder);
      assertThat(copy).exists().hasParent(folder);
    } finally {
      other.destroyForcibly().waitFor();
    }
    PartFiles.removeStale(folder);
    assertThat(folder).isEmptyDirectory();
  }

  private Path write(String name) {
    AtomicFile.write(folder.resolve(name), out -> out.write(1));
    return folder.resolve(name);
  }

  /** Starts a file or a temporary copy, prints where its draft is, and waits. */
  static final class Writer {
    public static void main(String[] arguments) throws IOException {
      System.out.println(
          arguments.length == 0
              ? PartFiles.temporary()
              : AtomicFile.open(Path.of(arguments[0])).temporary());
      System.in.readAllBytes();
    }
  }
}
