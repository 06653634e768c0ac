package io.sparsefold.core.internal;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Names and locks the hidden files that hold unfinished outputs and temporary copies, and removes
 * those of killed processes. A writer locks its file, and the operating system ends the lock with
 * the process.
 */
public final class PartFiles {
  private static final String PREFIX = ".sparsefold-";
  private static final String SUFFIX = ".part";
  private static final String THIS_MACHINE = PREFIX + bootId() + "-";
  private static final String THIS_PROCESS = prefixOf(ProcessHandle.current());

  /** Another machine's lock may not show here, so its file must also be unchanged for this long. */
  private static final long MIN_FOREIGN_MILLIS = Duration.ofDays(1).toMillis();

  /** A folder with more entries is searched once for a series of outputs, and not for each. */
  private static final int LARGE_FOLDER = 1000;

  private static volatile @Nullable Path lastLargeFolder;

  /** The locked file that this process's temporary files are named after. */
  private static @Nullable AtomicFile temporaryOwner;

  static {
    removeStale(temporaryFolder()); // Any job that writes, so that a killed one's copies go soon.
  }

  private PartFiles() {}

  /**
   * An empty file in the temporary folder, for its owner alone. Its caller deletes it, or else the
   * end of the program, or after a kill the next program that writes a file.
   */
  public static synchronized Path temporary() throws IOException {
    if (temporaryOwner == null) {
      // The file itself cannot bear the lock, which would end when any reader closed it.
      temporaryOwner = AtomicFile.open(beside(temporaryFolder().resolve(PREFIX)));
    }
    String owner = temporaryOwner.temporary().getFileName() + ".";
    Path file = Files.createTempFile(temporaryFolder(), owner, ".tmp");
    file.toFile().deleteOnExit();
    return file;
  }

  private static Path temporaryFolder() {
    return Path.of(System.getProperty("java.io.tmpdir"));
  }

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
    // A folder that cannot be listed may still be written to.
    String[] names = folder.equals(lastLargeFolder) ? null : folder.toFile().list();
    List<String> all = names == null ? List.of() : List.of(names);
    lastLargeFolder = all.size() > LARGE_FOLDER ? folder : lastLargeFolder;
    for (String name : all) {
      // This process's own files are not even opened: closing one would end its lock.
      if (name.startsWith(PREFIX) && name.endsWith(SUFFIX) && !name.startsWith(THIS_PROCESS)) {
        removeIfStale(folder, name, all);
      }
    }
  }

  private static void removeIfStale(Path folder, String name, List<String> all) {
    Path file = folder.resolve(name);
    boolean old = file.toFile().lastModified() < System.currentTimeMillis() - MIN_FOREIGN_MILLIS;
    if ((name.startsWith(THIS_MACHINE) ? hasLiveWriter(name) : !old)
        || !Files.isRegularFile(file)) {
      return;
    }
    try (FileChannel channel = FileChannel.open(file, WRITE, NOFOLLOW_LINKS)) {
      if (lock(channel)) {
        all.stream()
            .filter(it -> it.startsWith(name + "."))
            .forEach(it -> folder.resolve(it).toFile().delete());
        Files.delete(file);
      }
    } catch (IOException | OverlappingFileLockException e) {
      // It is another user's, or someone else is removing it.
    }
  }

  /** A file has no lock between its closing and its renaming, but its name shows its writer. */
  private static boolean hasLiveWriter(String name) {
    String pid = name.substring(THIS_MACHINE.length()).replaceFirst("(?s)\\..*", "");
    return pid.matches("\\d{1,18}")
        && ProcessHandle.of(Long.parseLong(pid)).stream()
            .map(PartFiles::prefixOf)
            .anyMatch(name::startsWith);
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
  private static String prefixOf(ProcessHandle process) {
    long start = process.info().startInstant().orElse(Instant.EPOCH).toEpochMilli();
    return THIS_MACHINE + process.pid() + "." + Long.toHexString(start) + "-";
  }
}
