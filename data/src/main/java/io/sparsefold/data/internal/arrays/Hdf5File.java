package io.sparsefold.data.internal.arrays;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Entry;
import io.sparsefold.data.internal.read.Input;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * HDF5, through jhdf, with the conventions of MATLAB v7.3 and AnnData for sparse matrices. Links
 * are not followed, so a file never leads to another.
 */
public final class Hdf5File implements Closeable {
  private static final String SIGNATURE = "\u0089HDF\r\n\u001a\n";

  private final HdfFile file;
  private final Bytes bytes;
  private final Set<Long> visited = new HashSet<>();

  private Hdf5File(Input input) throws IOException {
    file = new HdfFile(input.file());
    bytes = Bytes.of(input.file());
  }

  /** Whether the file is of this format. */
  public static boolean recognises(Input input) {
    return IntStream.of(0, 512, 1024, 2048, 4096)
            .anyMatch(at -> input.head().startsWith(SIGNATURE, at))
        || input.hasExtension(".h5")
        || input.hasExtension(".hdf5");
  }

  /** Lists its datasets. */
  public static DataFile open(Input input) throws IOException {
    Hdf5File opened = new Hdf5File(input);
    return ArrayFile.of(opened, () -> opened.arrays(opened.file, ""));
  }

  private List<StoredArray> arrays(Group group, String prefix) throws IOException {
    List<StoredArray> arrays = new ArrayList<>();
    for (Node node : group) {
      String name = prefix + node.getName();
      if (node.isLink() || name.equals("#refs#") || name.equals("#subsystem#")) {
        continue;
      }
      if (node instanceof Dataset dataset) {
        arrays.add(array(name, dataset));
      } else if (node instanceof Group inner && visited.add(inner.getAddress())) {
        StoredArray sparse = sparse(name, inner);
        arrays.addAll(sparse == null ? arrays(inner, name + "/") : List.of(sparse));
      }
    }
    return arrays;
  }

  private StoredArray array(String name, Dataset dataset) throws IOException {
    Object matlabClass = attribute(dataset, "MATLAB_class");
    List<Long> stored = Arrays.stream(dataset.getDimensionsAsLong()).boxed().toList();
    List<Long> shape = matlabClass == null ? stored : DenseArray.reversed(stored);
    NpyType type = numberType(dataset.getDataType());
    if (attribute(dataset, "MATLAB_empty") != null || dataset.isEmpty()) {
      return new OtherArray(name, "empty", List.of(0L));
    }
    if (matlabClass != null && !matlabClass.toString().matches("double|single|u?int\\d+|logical")) {
      return new OtherArray(name, matlabClass.toString(), shape);
    }
    if (dataset.getJavaType() == String.class && type == null) {
      return new OtherArray(new Entry(name, "text", shape), () -> strings(dataset));
    }
    if (type == null) {
      return new OtherArray(name, dataset.isCompound() ? "complex or compound" : "other", shape);
    }
    HyperslabReader reader =
        dataset instanceof ContiguousDataset plain
            ? new ContiguousHyperslabReader(
                bytes,
                file.getUserBlockSize() + plain.getDataAddress(),
                stored,
                type.bytes(),
                ContiguousHyperslabReader.ANYWHERE)
            : new Hdf5HyperslabReader(dataset);
    return new DenseArray(name, shape, matlabClass != null, type, reader);
  }

  private static List<String> strings(Dataset dataset) {
    Limits.requireHeap(64.0 * (double) dataset.getSize(), "its text", "check that it is whole");
    return List.of((String[]) dataset.getDataFlat());
  }

  private static @Nullable NpyType numberType(DataType type) {
    if (type instanceof EnumDataType flags) {
      return numberType(flags.getBaseType());
    }
    if (type instanceof FixedPoint whole && List.of(1, 2, 4, 8).contains(type.getSize())) {
      return new NpyType(whole.isSigned() ? 'i' : 'u', type.getSize(), whole.getByteOrder());
    }
    if (type instanceof FloatingPoint real
        && List.of("2:10", "4:23", "8:52")
            .contains(type.getSize() + ":" + real.getMantissaSize())) {
      return new NpyType('f', type.getSize(), real.getByteOrder());
    }
    return null;
  }

  private @Nullable StoredArray sparse(String name, Group group) throws IOException {
    if (attribute(group, "MATLAB_sparse") instanceof Number rows
        && member(group, "jc") instanceof DenseArray starts) {
      long height = rows.longValue();
      long width = (long) starts.size() - 1;
      StoredArray data = member(group, "data");
      if (data instanceof DenseArray values && member(group, "ir") instanceof DenseArray indices) {
        return new CompressedArray(name, height, width, false, starts, indices, values);
      }
      return data == null
          ? new ScatteredArray(name, "float64", height, width, visitor -> {})
          : new OtherArray(name, "sparse complex", List.of(height, width));
    }
    Object layout = attribute(group, "encoding-type");
    Object shape = attribute(group, "shape");
    if (("csr_matrix".equals(layout) || "csc_matrix".equals(layout))
        && shape != null
        && member(group, "indptr") instanceof DenseArray starts
        && member(group, "indices") instanceof DenseArray indices
        && member(group, "data") instanceof DenseArray values) {
      long height = Array.getLong(shape, 0);
      long width = Array.getLong(shape, 1);
      return new CompressedArray(
          name, height, width, "csr_matrix".equals(layout), starts, indices, values);
    }
    return null;
  }

  private @Nullable StoredArray member(Group group, String name) throws IOException {
    return group.getChildren().get(name) instanceof Dataset dataset ? array(name, dataset) : null;
  }

  private static @Nullable Object attribute(Node node, String name) {
    Attribute attribute = node.getAttribute(name);
    return attribute == null || attribute.getSize() > 2 ? null : attribute.getData();
  }

  @Override
  public void close() throws IOException {
    bytes.close();
    file.close();
  }
}
