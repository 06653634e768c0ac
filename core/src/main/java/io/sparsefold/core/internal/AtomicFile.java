package io.sparsefold.core.internal;

import io.sparsefold.core.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A file that is written beside its target and renamed into place, so that a kill or a full disk
 * leaves the old file whole. Closing it without {@link #commit} discards what was written.
 */
public final class AtomicFile implements AutoCloseable {
  private final Path target;
  private final Path draft;
  private final FileChannel channel;

  /** Writes the content of a file. */
  @FunctionalInterface
  public interface Content {
    /** Writes it. The stream may be closed, or left open. */
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile(Path target, Path draft) throws IOException {
    this.target = target;
    this.draft = draft;
    this.channel = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    draft.toFile().deleteOnExit();
  }

  /** Starts a draft of the target. */
  public static AtomicFile open(Path target) {
    try {
      boolean exists = Files.exists(target);
      if (exists && !Files.isRegularFile(target)) {
        throw new IOException(
            Files.isDirectory(target) ? "it is a folder" : "it is not a plain file");
      }
      if (exists && !Files.isWritable(target)) {
        throw new AccessDeniedException(target.toString());
      }
      Path real = exists ? target.toRealPath() : target;
      String name = ".sparsefold-%016x.part".formatted(ThreadLocalRandom.current().nextLong());
      return new AtomicFile(real, real.resolveSibling(name));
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

  /** Fails now if the target could not be written later. */
  public static void requireWritable(Path target) {
    open(target).close();
  }

  /** The error for a failed write, in the user's terms. */
  public static InputException unwritable(Path target, IOException e) {
    String cause = e instanceof FileSystemException system ? system.getReason() : e.getMessage();
    if (e instanceof NoSuchFileException) {
      cause = "its folder does not exist";
    } else if (e instanceof AccessDeniedException) {
      cause = "permission denied";
    }
    return new InputException(target + ": cannot be written: " + cause, e);
  }

  /** The draft's channel. It belongs to this file, which closes it. */
  public FileChannel channel() {
    return channel;
  }

  /** Where the draft lies until it is committed. */
  public Path draft() {
    return draft;
  }

  /** Puts the draft in the target's place. */
  public void commit() throws IOException {
    channel.force(false);
    channel.close();
    Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() {
    try {
      channel.close();
      Files.deleteIfExists(draft);
    } catch (IOException e) {
      throw unwritable(target, e);
    }
  }
}
