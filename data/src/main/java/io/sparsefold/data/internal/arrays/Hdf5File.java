package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.HdfFile;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.datatype.ArrayDataType;
import io.jhdf.object.datatype.BitField;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.DataTypeMessage;
import io.sparsefold.core.internal.Limits;
import io.sparsefold.core.internal.MessageText;
import io.sparsefold.core.internal.npy.NpyType;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * HDF5, through jhdf, with the conventions of MATLAB v7.3 and AnnData for sparse matrices. Links
 * are not followed, so a file never leads to another.
 */
public final class Hdf5File {
  private static final String SIGNATURE = "\u0089HDF\r\n\u001a\n";
  private static final int NULL_DATASPACE = 2;

  private final Input input;
  private final HdfFile file;
  private final Bytes bytes;
  private final Set<Long> visited = new HashSet<>();

  private Hdf5File(Input input) throws IOException {
    this.input = input;
    file = new HdfFile(input.file());
    input.hold(file::close);
    bytes = input.bytes();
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
    Hdf5Object root = new Hdf5Object(opened.file.getHdfBackingStorage(), opened.file.getAddress());
    return new ArrayFile(opened.arrays(root, ""));
  }

  private List<StoredArray> arrays(Hdf5Object group, String prefix) throws IOException {
    Map<String, StoredArray> datasets = new HashMap<>();
    List<StoredArray> arrays = new ArrayList<>();
    for (Map.Entry<String, Long> member : new Hdf5Group(group).members().entrySet()) {
      String name = prefix + member.getKey();
      if (!name.equals("#refs#") && !name.equals("#subsystem#")) {
        arrays.addAll(arrays(name, member.getValue()));
      }
    }
    arrays.forEach(array -> datasets.put(array.entry().name().substring(prefix.length()), array));
    StoredArray sparse = sparse(prefix.replaceFirst("/$", ""), group, datasets);
    return sparse == null ? arrays : List.of(sparse);
  }

  /** The arrays of a group's member. One that jhdf cannot open is listed, and refused if used. */
  private List<StoredArray> arrays(String name, long address) throws IOException {
    try {
      Hdf5Object member = new Hdf5Object(file.getHdfBackingStorage(), address);
      if (member.header().hasMessageOfType(DataSpaceMessage.class)) {
        return List.of(array(name, member));
      }
      boolean namedType = member.header().hasMessageOfType(DataTypeMessage.class);
      return namedType || !visited.add(address) ? List.of() : arrays(member, name + "/");
    } catch (HdfException e) {
      return List.of(unopened(name, e));
    }
  }

  private static StoredArray unopened(String name, HdfException failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    String detail = String.valueOf(cause.getMessage());
    String reason =
        "uses a feature of HDF5 that cannot be read%s (%s)"
            .formatted(
                cause instanceof UnsupportedHdfException ? "" : ", or is damaged",
                MessageText.list(List.of(detail)));
    return OtherArray.unsupported(
        name,
        "unreadable",
        List.of(),
        (detail.matches("(?is).*(virtual|external).*")
                ? "is an external or virtual dataset, whose files are not followed"
                : reason)
            + "; copy its values into a plain dataset");
  }

  private StoredArray array(String name, Hdf5Object dataset) throws IOException {
    Object matlabClass = dataset.attribute("MATLAB_class");
    List<Long> stored = Arrays.stream(dataset.space().getDimensionsAsLong()).boxed().toList();
    List<Long> shape = matlabClass == null ? stored : DenseArray.reversed(stored);
    DataType dataType = dataset.type();
    NpyType type = numberType(dataType);
    if (dataset.attribute("MATLAB_empty") != null
        || dataset.space().getType() == NULL_DATASPACE
        || (dataset.layout() instanceof ContiguousDataLayoutMessage plain
            && plain.getAddress() == UNDEFINED_ADDRESS
            && !stored.contains(0L))) {
      return OtherArray.of(name, "empty", List.of(0L), null);
    }
    if (matlabClass != null && !matlabClass.toString().matches("double|single|u?int\\d+|logical")) {
      return OtherArray.of(name, matlabClass.toString(), shape, null);
    }
    boolean text =
        dataType instanceof StringData
            || (dataType instanceof VariableLength list && list.isVariableLengthString());
    if (type == null && !text) {
      return otherType(name, dataType, shape);
    }
    Optional<String> filter = Hdf5Filters.of(dataset.header()).unsupported();
    if (filter.isPresent()) {
      return OtherArray.unsupported(
          name,
          type == null ? "text" : type.name(),
          shape,
          "is stored with the HDF5 filter %s, which cannot be read; save it with gzip, or with no filter"
              .formatted(filter.get()));
    }
    HyperslabReader reader =
        dataset.layout() instanceof ContiguousDataLayoutMessage plain
            ? new ContiguousHyperslabReader(
                bytes,
                file.getUserBlockSize() + plain.getAddress(),
                stored,
                dataType.getSize(),
                false)
            : new Hdf5HyperslabReader(name, dataset, input);
    return type == null
        ? OtherArray.of(name, "text", shape, () -> strings(dataset, reader))
        : new DenseArray(name, shape, matlabClass != null, type, reader);
  }

  private static StoredArray otherType(String name, DataType type, List<Long> shape) {
    boolean numbers = type instanceof FloatingPoint || type instanceof FixedPoint;
    if (numbers || type instanceof ArrayDataType || type instanceof VariableLength) {
      return OtherArray.unsupported(
          name,
          numbers ? type.getSize() + "-byte numbers" : "lists",
          shape,
          "has a number type that cannot be read; save it as a matrix of float32");
    }
    return OtherArray.of(
        name, type instanceof CompoundDataType ? "complex or compound" : "other", shape, null);
  }

  private List<String> strings(Hdf5Object dataset, HyperslabReader reader) throws IOException {
    double bytesEach = 64.0 + 2.0 * dataset.type().getSize();
    Limits.requireHeap(
        bytesEach * (double) dataset.space().getTotalLength(),
        "its text",
        "check that it is whole");
    if (dataset.space().getTotalLength() == 0) {
      return List.of();
    }
    int length = Arrays.stream(dataset.space().getDimensions()).findFirst().orElse(1);
    ByteBuffer stored = reader.read(true, 0, length).order(ByteOrder.LITTLE_ENDIAN);
    int[] flat = {(int) dataset.space().getTotalLength()};
    return List.of((String[]) dataset.type().fillData(stored, flat, file.getHdfBackingStorage()));
  }

  private static @Nullable NpyType numberType(DataType type) {
    int size = type.getSize();
    if (type instanceof EnumDataType flags) {
      return numberType(flags.getBaseType());
    }
    if (type instanceof BitField && size == 1) {
      return NpyType.parse("|u1");
    }
    if (type instanceof FixedPoint whole
        && List.of(1, 2, 4, 8).contains(size)
        && whole.getBitPrecision() == 8 * size) {
      return new NpyType(whole.isSigned() ? 'i' : 'u', size, whole.getByteOrder());
    }
    if (type instanceof FloatingPoint real) {
      // The bytes of a value, the bits of its fraction, and the bias of its exponent.
      return switch (size + ":" + real.getMantissaSize() + ":" + real.getExponentBias()) {
        case "2:10:15", "4:23:127", "8:52:1023" -> new NpyType('f', size, real.getByteOrder());
        case "2:7:127" -> new NpyType(NpyType.BFLOAT16.kind(), size, real.getByteOrder());
        default -> null;
      };
    }
    return null;
  }

  /** The sparse matrix whose parts are a group's datasets, if they are. */
  private static @Nullable StoredArray sparse(
      String name, Hdf5Object group, Map<String, StoredArray> parts) {

    if (parts.containsKey("jc") && group.attribute("MATLAB_sparse") instanceof Number rows) {
      long height = rows.longValue();
      long width = (long) parts.get("jc").size() - 1;
      return parts.containsKey("data")
          ? compressed(name, height, width, false, parts, "jc", "ir")
          : new ScatteredArray(name, "float64", height, width, visitor -> {});
    }
    if (!parts.containsKey("indptr")) {
      return null;
    }
    Object layout = group.attribute("encoding-type");
    Object shape = group.attribute("shape");
    if (("csr_matrix".equals(layout) || "csc_matrix".equals(layout)) && shape != null) {
      long height = Array.getLong(shape, 0);
      long width = Array.getLong(shape, 1);
      return compressed(
          name, height, width, "csr_matrix".equals(layout), parts, "indptr", "indices");
    }
    return null;
  }

  private static StoredArray compressed(
      String name,
      long height,
      long width,
      boolean byRows,
      Map<String, StoredArray> parts,
      String startsName,
      String indicesName) {
    if (parts.get(startsName) instanceof DenseArray starts
        && parts.get(indicesName) instanceof DenseArray indices
        && parts.get("data") instanceof DenseArray values) {
      return new CompressedArray(name, height, width, byRows, starts, indices, values);
    }
    for (StoredArray part : parts.values()) {
      if (part instanceof OtherArray unsupported && part.isNumeric()) {
        return OtherArray.unsupported(name, "sparse", List.of(height, width), unsupported.reason());
      }
    }
    return OtherArray.of(name, "sparse, complex or incomplete", List.of(height, width), null);
  }
}
