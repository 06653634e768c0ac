package io.sparsefold.training.internal;

import com.grack.nanojson.JsonObject;
import io.sparsefold.core.InputException;
import io.sparsefold.core.Listener;
import io.sparsefold.core.internal.AtomicFile;
import io.sparsefold.core.internal.Require;
import io.sparsefold.models.Model;
import io.sparsefold.models.internal.file.ArchiveReader;
import io.sparsefold.models.internal.file.ArchiveWriter;
import io.sparsefold.models.internal.file.Fields;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The file in which a run or a search is kept until its model is saved. It is replaced only by a
 * later state of the same run.
 *
 * <p>A fingerprint tells runs apart. It covers only what was given or stored, and nothing that is
 * computed anew, whose last bits depend on the processor. For that reason a teacher that the run
 * taught itself is saved beside the file, and is not taught again.
 */
public final class CheckpointFile {
  /** Format 1 had another kind of fingerprint, which cannot be checked. */
  private static final int FORMAT = 2;

  private final Path path;
  private final boolean resume;
  private final Map<String, Object> fingerprint;
  private @Nullable Model unsavedTeacher;

  /** Reads a state from its archive. */
  public interface Reader<T> {
    /** Reads it. */
    T read(Fields manifest, ArchiveReader archive) throws IOException;
  }

  /** Writes a state to its archive. */
  public interface Writer {
    /** Writes its arrays, and adds its other fields to the manifest. */
    void write(JsonObject manifest, ArchiveWriter archive) throws IOException;
  }

  /**
   * A state that was read.
   *
   * @param checked whether it is known to be this run's. If not, only its weights may be used
   */
  public record Saved<T>(T state, boolean checked) {}

  CheckpointFile(
      Path path, boolean resume, Map<String, Object> fingerprint, @Nullable Model unsavedTeacher) {
    this.path = path;
    this.resume = resume;
    this.fingerprint = fingerprint;
    this.unsavedTeacher = unsavedTeacher;
  }

  /** Where the teacher of the run at this path is kept. */
  static Path teacher(Path path) {
    return beside(path, ".teacher");
  }

  /** Every file that a run or a search may keep for this path. */
  public static List<Path> files(Path path) {
    return List.of(path, beside(path, ".trial"), teacher(path), beside(teacher(path), ".rows"));
  }

  private static Path beside(Path path, String suffix) {
    return path.resolveSibling(path.getFileName() + suffix);
  }

  /** The file of this search's running trial, which has these settings. */
  public CheckpointFile trial(TrainerConfig settings) {
    Map<String, Object> own = new TreeMap<>(fingerprint);
    own.putAll(settings.fingerprint());
    Path file = beside(path, ".trial");
    return new CheckpointFile(file, Files.exists(file), own, null);
  }

  /** Deletes the file of this search's running trial. */
  public void deleteTrial() {
    delete(beside(path, ".trial"));
  }

  /**
   * Whether a file is a run's checkpoint of an earlier version. Any fault in it is named when it is
   * read.
   */
  public static boolean isEarlier(Path file) {
    try (ArchiveReader archive = new ArchiveReader(file)) {
      return archive.manifest().integer("checkpoint_format") < FORMAT;
    } catch (IOException | IllegalArgumentException e) {
      return false;
    }
  }

  /** Whether the run has just taught its teacher, so that an earlier version's had other atoms. */
  boolean hasNewTeacher() {
    return unsavedTeacher != null;
  }

  /** Deletes a file, if it is there. */
  public static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new InputException(file + ": is no longer needed, but cannot be deleted", e);
    }
  }

  /**
   * The state in the file, or null if there is no file. That of another run is refused.
   *
   * @param kind {@code checkpoint} or {@code search}
   */
  public <T> @Nullable Saved<T> read(String kind, Reader<T> reader, Listener listener) {
    if (!Files.exists(path)) {
      if (resume) {
        listener.notice("there is no " + kind + " to resume, so it starts afresh");
      }
      return null;
    }
    Saved<T> saved;
    List<String> stored;
    try (ArchiveReader archive = new ArchiveReader(path)) {
      Fields manifest = archive.manifest();
      int format = Require.between("its format", manifest.integer(kind + "_format"), 1, FORMAT);
      saved = new Saved<>(reader.read(manifest, archive), format == FORMAT);
      stored = saved.checked() ? manifest.list("fingerprint", String.class) : lines();
    } catch (IOException | IllegalArgumentException e) {
      String cause = e instanceof InputException ? e.getMessage() : "it is truncated or damaged";
      throw new InputException(
          "%s: is not a usable %s: %s; delete it to start again".formatted(path, kind, cause), e);
    }
    if (!saved.checked() && !resume) {
      throw new InputException(
          path
              + ": is from an unfinished run of an earlier version: give `resume` to start from its"
              + " weights, or delete it");
    }
    List<String> own = lines();
    String differing =
        Stream.concat(own.stream(), stored.stream())
            .filter(line -> own.contains(line) != stored.contains(line))
            .map(line -> line.replaceFirst("(?s)=.*", ""))
            .distinct()
            .collect(Collectors.joining(", "));
    if (!differing.isEmpty()) {
      throw ofAnotherRun(differing);
    }
    return saved;
  }

  /** The refusal of a file that another run left, given what differs. */
  public InputException ofAnotherRun(String differing) {
    return new InputException(
        "%s: is from an unfinished run with other settings, rows or teacher (%s): repeat that command to resume it, or delete the file"
            .formatted(path, differing));
  }

  /** Replaces the state in the file. */
  public void write(String kind, Writer writer) {
    if (unsavedTeacher != null) {
      unsavedTeacher.save(teacher(path));
      unsavedTeacher = null;
    }
    JsonObject manifest =
        JsonObject.builder().value(kind + "_format", FORMAT).array("fingerprint", lines()).done();
    AtomicFile.write(
        path,
        out -> {
          try (ArchiveWriter archive = new ArchiveWriter(out)) {
            writer.write(manifest, archive);
            archive.manifest(manifest);
          }
        });
  }

  private List<String> lines() {
    return fingerprint.entrySet().stream().map(Map.Entry::toString).toList();
  }
}
