package io.sparsefold.core.internal;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Names and locks the hidden files that outputs are written to, and removes those of killed
 * processes. A writer locks its file, and the operating system ends the lock with the process.
 */
final class PartFiles {
  private static final String PREFIX = ".sparsefold-";
  private static final String SUFFIX = ".part";
  private static final String THIS_MACHINE = PREFIX + bootId() + "-";
  private static final String THIS_PROCESS = THIS_MACHINE + processId() + "-";

  /** Another machine's lock may not show here, so its file must also be unchanged for this long. */
  private static final Duration MIN_FOREIGN_AGE = Duration.ofDays(1);

  /** A folder with more entries is searched once for a series of outputs, and not for each. */
  private static final int LARGE_FOLDER = 1000;

  private static volatile @Nullable Path lastLargeFolder;

  private PartFiles() {}

  /** A new name in the target's folder. */
  static Path beside(Path target) {
    String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
    return target.resolveSibling(THIS_PROCESS + unique + SUFFIX);
  }

  /** Marks a new file as in use. Returns false if another process took it for stale first. */
  static boolean claim(Path file, FileChannel channel) {
    try {
      return lock(channel) && Files.exists(file);
    } catch (IOException e) {
      return true; // This file system has no locks, and so nobody removes files from it.
    }
  }

  /** Removes from a folder the files whose writers are dead, as far as it may. */
  static void removeStale(Path folder) {
    if (folder.equals(lastLargeFolder)) {
      return;
    }
    int count = 0;
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        count++;
        String name = entry.getFileName().toString();
        // This process's own files are not even opened: closing one would end its lock.
        if (name.startsWith(PREFIX) && name.endsWith(SUFFIX) && !name.startsWith(THIS_PROCESS)) {
          removeIfStale(entry, name.startsWith(THIS_MACHINE));
        }
      }
    } catch (IOException | DirectoryIteratorException e) {
      return; // A folder that cannot be listed may still be written to.
    }
    if (count > LARGE_FOLDER) {
      lastLargeFolder = folder;
    }
  }

  private static void removeIfStale(Path file, boolean local) {
    try {
      Instant changed = Files.getLastModifiedTime(file, NOFOLLOW_LINKS).toInstant();
      boolean old = changed.plus(MIN_FOREIGN_AGE).isBefore(Instant.now());
      if ((local || old) && Files.isRegularFile(file, NOFOLLOW_LINKS)) {
        try (FileChannel channel = FileChannel.open(file, WRITE, NOFOLLOW_LINKS)) {
          if (lock(channel)) {
            Files.delete(file);
          }
        }
      }
    } catch (IOException | OverlappingFileLockException e) {
      // It is another user's, or someone else is removing it.
    }
  }

  /** Locks a byte past any content, since on Windows a lock also keeps other channels out. */
  private static boolean lock(FileChannel channel) throws IOException {
    return channel.tryLock(Long.MAX_VALUE - 1, 1, false) != null;
  }

  /** The same for all processes, in any container, under one running Linux kernel. */
  private static String bootId() {
    try {
      return Integer.toHexString(
          Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).hashCode());
    } catch (IOException e) {
      return "0";
    }
  }

  /** With the start time, because a container's process has the same number in every run. */
  private static String processId() {
    ProcessHandle process = ProcessHandle.current();
    long start = process.info().startInstant().orElse(Instant.EPOCH).toEpochMilli();
    return process.pid() + "." + Long.toHexString(start);
  }
}
