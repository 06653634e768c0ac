package io.sparsefold.core.internal;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import io.sparsefold.core.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A file that is written beside its target and renamed into place, so that a kill or a full disk
 * leaves the old file whole. Closing it without {@link #commit} discards what was written. A file
 * that is replaced keeps its permissions.
 *
 * <p>Files that belong together are written inside {@link #together}.
 */
public final class AtomicFile implements AutoCloseable {
  /** The files that wait for the end of this thread's {@link #together}. */
  private static final ThreadLocal<@Nullable List<AtomicFile>> GROUP = new ThreadLocal<>();

  private final Path target;
  private final Path temporary;
  private final FileChannel channel;
  private boolean waiting;

  /** Writes the content of a file. */
  public interface Content {
    /** Writes it. The stream may be closed, or left open. */
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile(Path target, Path temporary, FileChannel channel) {
    this.target = target;
    this.temporary = temporary;
    this.channel = channel;
    temporary.toFile().deleteOnExit();
  }

  /** Starts a temporary file beside the target. */
  public static AtomicFile open(Path target) {
    try {
      boolean exists = Files.exists(target);
      if (exists && !Files.isRegularFile(target)) {
        throw new IOException(
            Files.isDirectory(target) ? "it is a folder" : "it is not a plain file");
      } else if (exists && !Files.isWritable(target)) {
        throw new AccessDeniedException(target.toString());
      }
      Path real = exists ? target.toRealPath() : target.toAbsolutePath();
      PartFiles.removeStale(Objects.requireNonNull(real.getParent()));
      while (true) {
        Path temporary = PartFiles.beside(real);
        AtomicFile file =
            new AtomicFile(real, temporary, create(temporary, permissions(real) != null));
        if (PartFiles.claim(temporary, file.channel)) {
          return file;
        }
        file.close();
      }
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }

  /** Writes a whole file. */
  public static void write(Path target, Content content) {
    try (AtomicFile file = open(target)) {
      OutputStream out =
          new BufferedOutputStream(Channels.newOutputStream(file.channel), 1 << 16) {
            @Override
            public void close() throws IOException {
              flush();
            }
          };
      content.writeTo(out);
      out.flush();
      file.commit();
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }

  /**
   * Replaces all of the files that this thread commits during some work, or none. They appear when
   * the work returns, so it cannot read them back. A call inside another joins the outer one.
   */
  public static void together(Runnable work) {
    if (GROUP.get() != null) {
      work.run();
      return;
    }
    List<AtomicFile> group = new ArrayList<>();
    GROUP.set(group);
    try {
      work.run();
      replaceAll(group);
    } finally {
      GROUP.remove();
      group.forEach(AtomicFile::discard);
    }
  }

  /** Each older file has a second name until the last rename, by which it can be put back. */
  private static void replaceAll(List<AtomicFile> group) {
    if (group.isEmpty()) {
      return;
    }
    AtomicFile file = group.get(0);
    Path older = PartFiles.beside(file.target);
    try {
      if (group.size() > 1 && Files.exists(file.target)) {
        keep(file.target, older);
      }
      file.replace();
      try {
        replaceAll(group.subList(1, group.size()));
      } catch (InputException e) {
        if (Files.exists(older)) {
          Files.move(older, file.target, StandardCopyOption.ATOMIC_MOVE);
        } else {
          Files.delete(file.target);
        }
        throw e;
      }
    } catch (IOException e) {
      throw unwritable(file.target, e);
    } finally {
      older.toFile().delete();
    }
  }

  private static void keep(Path file, Path copy) throws IOException {
    try {
      Files.createLink(copy, file);
    } catch (FileSystemException | UnsupportedOperationException noLinks) {
      Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
    }
  }

  /** Fails now if the target could not be written later. */
  public static void requireWritable(Path target) {
    open(target).close();
  }

  /** A step in writing a file. */
  public interface Step {
    /** Takes it. */
    void run() throws IOException;
  }

  /** Takes a step, and names the target if it fails. */
  public static void attempt(Path target, Step step) {
    try {
      step.run();
    } catch (IOException e) {
      throw unwritable(target, e);
    } catch (UncheckedIOException e) {
      throw unwritable(target, Objects.requireNonNull(e.getCause()));
    }
  }

  /** The error for a failed write, in the user's terms. */
  public static InputException unwritable(Path target, IOException e) {
    String cause = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    cause = e instanceof NoSuchFileException ? "its folder does not exist" : cause;
    cause = e instanceof AccessDeniedException ? "permission denied" : cause;
    return new InputException(target + ": cannot be written: " + cause, e);
  }

  /** The temporary file's channel. It belongs to this file, which closes it. */
  public FileChannel channel() {
    return channel;
  }

  /**
   * Where the temporary file lies until it is committed. Any second channel to it must be closed
   * before then.
   */
  public Path temporary() {
    return temporary;
  }

  /** Puts the temporary file in the target's place, now or at the end of {@link #together}. */
  public void commit() throws IOException {
    channel.force(false);
    PosixFileAttributes old = permissions(target);
    if (old != null) {
      inherit(old);
    }
    List<AtomicFile> group = GROUP.get();
    waiting = group != null && group.add(this);
    if (!waiting) {
      replace();
    }
  }

  private void replace() throws IOException {
    channel.close(); // Windows does not rename a file that is open.
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() {
    if (!waiting) {
      discard();
    }
  }

  private void discard() {
    attempt(target, channel::close);
    attempt(target, () -> Files.deleteIfExists(temporary));
  }

  /** The attributes of an existing file, on a system that has such permissions. */
  private static @Nullable PosixFileAttributes permissions(Path file) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
    return view == null || !Files.exists(file) ? null : view.readAttributes();
  }

  /** One that will replace a file is for its owner alone until it is committed. */
  private static FileChannel create(Path temporary, boolean replaces) throws IOException {
    FileAttribute<?>[] own = {
      PosixFilePermissions.asFileAttribute(Set.of(OWNER_READ, OWNER_WRITE))
    };
    return FileChannel.open(
        temporary, Set.of(CREATE_NEW, WRITE), Arrays.copyOf(own, replaces ? 1 : 0));
  }

  /** Gives the temporary file the old file's group, mode and owner, as far as the system allows. */
  private void inherit(PosixFileAttributes old) throws IOException {
    PosixFileAttributeView view =
        Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
    String mode = PosixFilePermissions.toString(old.permissions());
    try {
      view.setGroup(old.group());
    } catch (FileSystemException e) { // Its own group then gets what all others do.

      mode = mode.substring(0, 3) + mode.substring(6).repeat(2);
    }
    try {
      view.setPermissions(PosixFilePermissions.fromString(mode));
      view.setOwner(old.owner());
    } catch (FileSystemException e) {
      // Some file systems have no modes, and only the superuser may give a file away.
    }
  }
}
