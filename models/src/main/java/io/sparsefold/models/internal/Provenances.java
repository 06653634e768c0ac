package io.sparsefold.models.internal;

import io.sparsefold.core.Matrix;
import io.sparsefold.core.SparseMatrix;
import io.sparsefold.core.SparseVector;
import io.sparsefold.models.Provenance;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Makes {@link Provenance}s. */
public final class Provenances {
  private Provenances() {}

  /** The provenance of a model that is made now. */
  public static Provenance of(Matrix raw, long seed, Map<String, Object> settings) {
    return new Provenance(hash(raw), raw.rows(), seed, currentVersion(), settings);
  }

  /** The version of Sparsefold that is running. */
  public static String currentVersion() {
    return Objects.requireNonNullElse(
        Provenances.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  /** The SHA-256 of a matrix: of its float32 values or, if sparse, of its indices and values. */
  public static String hash(Matrix matrix) {
    return hash(List.of(matrix));
  }

  /** The same of several, one after the other. */
  public static String hash(List<Matrix> matrices) {
    MessageDigest digest = sha256();
    matrices.forEach(matrix -> add(matrix, digest));
    return HexFormat.of().formatHex(digest.digest());
  }

  private static void add(Matrix matrix, MessageDigest digest) {
    ByteBuffer bytes = ByteBuffer.allocate(8 * matrix.columns() + 4).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < matrix.rows(); i++) {
      if (matrix instanceof SparseMatrix sparse) {
        SparseVector row = sparse.row(i);
        bytes.asIntBuffer().put(row.nonzeros()).put(row.indices());
        bytes.asFloatBuffer().put(1 + row.nonzeros(), row.values());
        digest.update(bytes.array(), 0, 4 + 8 * row.nonzeros());
      } else {
        bytes.asFloatBuffer().put(matrix.toDense().row(i));
        digest.update(bytes.array(), 0, 4 * matrix.columns());
      }
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
