package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.HdfFile;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.datatype.ArrayDataType;
import io.jhdf.object.datatype.BitField;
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
import io.sparsefold.data.DataProfile.Variable;
import io.sparsefold.data.internal.arrays.StoredArray.Other;
import io.sparsefold.data.internal.arrays.StoredArray.Unreadable;
import io.sparsefold.data.internal.read.Bytes;
import io.sparsefold.data.internal.read.DataFile;
import io.sparsefold.data.internal.read.Input;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * HDF5, through jhdf, with the conventions of MATLAB v7.3 and AnnData for sparse matrices. Links
 * are not followed, so a file never leads to another.
 */
public record Hdf5File(Input input, HdfFile file, Bytes bytes, Set<Long> visited) {
  private static final int NULL_DATASPACE = 2;

  /** Lists its datasets. */
  public static DataFile open(Input input) throws IOException {
    HdfFile file = new HdfFile(input.file());
    input.hold(file::close);
    Hdf5Object root = new Hdf5Object(file.getHdfBackingStorage(), file.getAddress());
    return new ArrayFile(
        new Hdf5File(input, file, input.bytes(), new HashSet<>()).arrays(root, ""));
  }

  private List<StoredArray> arrays(Hdf5Object group, String prefix) {
    Map<String, StoredArray> arrays = new LinkedHashMap<>();
    Map<String, Long> members = group.members();
    members.keySet().removeIf(name -> (prefix + name).matches("#refs#|#subsystem#"));
    for (String name : members.keySet()) {
      for (StoredArray array : arrays(prefix + name, members.get(name))) {
        arrays.put(array.entry().name().substring(prefix.length()), array);
      }
    }
    StoredArray sparse = sparse(prefix.replaceFirst("/$", ""), group, arrays);
    return sparse == null ? List.copyOf(arrays.values()) : List.of(sparse);
  }

  /** The arrays of a group's member. One that jhdf cannot open is listed, and refused if used. */
  private List<StoredArray> arrays(String name, long address) {
    try {
      Hdf5Object member = new Hdf5Object(file.getHdfBackingStorage(), address);
      if (member.header.hasMessageOfType(DataSpaceMessage.class)) {
        return List.of(array(name, member));
      }
      boolean namedType = member.header.hasMessageOfType(DataTypeMessage.class);
      return namedType || !visited.add(address) ? List.of() : arrays(member, name + "/");
    } catch (HdfException e) {
      Throwable cause = ExceptionUtils.getRootCause(e);
      String detail = MessageText.list(List.of(String.valueOf(cause.getMessage())));
      String damage = cause instanceof UnsupportedHdfException ? "" : ", or is damaged";
      String reason =
          detail.matches("(?i).*(virtual|external).*")
              ? "is an external or virtual dataset, whose files are not followed"
              : "uses a feature of HDF5 that cannot be read" + damage + " (" + detail + ")";
      Variable entry = new Variable(name, "unreadable", List.of());
      return List.of(new Unreadable(entry, reason + "; copy its values into a plain dataset"));
    }
  }

  private StoredArray array(String name, Hdf5Object dataset) {
    String matlab = Objects.toString(dataset.attribute("MATLAB_class"), "");
    List<Long> stored = Arrays.stream(dataset.space().getDimensionsAsLong()).boxed().toList();
    List<Long> shape = matlab.isEmpty() ? stored : DenseArray.reversed(stored);
    Long address =
        dataset.layout() instanceof ContiguousDataLayoutMessage plain ? plain.getAddress() : null;
    if (dataset.attribute("MATLAB_empty") != null
        || dataset.space().getType() == NULL_DATASPACE
        || stored.contains(0L)
        || Objects.equals(address, UNDEFINED_ADDRESS)) {
      return new Other(new Variable(name, "empty", List.of(0L)), List::of);
    } else if (!matlab.matches("|double|single|u?int\\d+|logical")) {
      return new Other(new Variable(name, matlab, shape), null);
    }
    DataType kind = dataset.type();
    NpyType type = numberType(kind);
    boolean text =
        kind instanceof StringData
            || (kind instanceof VariableLength list && list.isVariableLengthString());
    Variable entry =
        new Variable(name, type != null ? type.name() : text ? "text" : "other", shape);
    String filter = Hdf5Filters.unsupported(dataset);
    if (type == null && !text) {
      boolean numbers = kind instanceof FloatingPoint || kind instanceof FixedPoint;
      return numbers || kind instanceof ArrayDataType || kind instanceof VariableLength
          ? new Unreadable(entry, "holds lists or unusual numbers; save it as a matrix of float32")
          : new Other(new Variable(name, "complex, compound or opaque", shape), null);
    } else if (filter != null) {
      return new Unreadable(
          entry, "has the filter " + filter + ", which cannot be read; save it with gzip");
    }
    DenseArray.Reader reader =
        address == null
            ? new Hdf5Chunks(name, dataset, input)
            : new ContiguousReader(
                bytes, file.getUserBlockSize() + address, stored, kind.getSize(), false);
    return type == null
        ? new Other(entry, () -> strings(dataset, reader))
        : new DenseArray(entry, !matlab.isEmpty(), type, reader);
  }

  private static List<String> strings(Hdf5Object dataset, DenseArray.Reader reader)
      throws IOException {
    long count = dataset.space().getTotalLength();
    double each = 64.0 + 2.0 * dataset.type().getSize();
    Limits.requireHeap(each * (double) count, "its text", "check that it is whole");
    int length = Arrays.stream(dataset.space().getDimensions()).findFirst().orElse(1);
    ByteBuffer stored = reader.read(true, 0, length).order(ByteOrder.LITTLE_ENDIAN);
    return List.of(
        (String[]) dataset.type().fillData(stored, new int[] {(int) count}, dataset.storage));
  }

  private static @Nullable NpyType numberType(DataType type) {
    int size = type.getSize();
    if (type instanceof EnumDataType flags) {
      return numberType(flags.getBaseType());
    } else if (type instanceof FixedPoint whole
        && List.of(1, 2, 4, 8).contains(size)
        && whole.getBitPrecision() == 8 * size) {
      return new NpyType(whole.isSigned() ? 'i' : 'u', size, whole.getByteOrder());
    } else if (type instanceof FloatingPoint real) {
      // The bytes of a value, the bits of its fraction, and the bias of its exponent.
      return switch (size + ":" + real.getMantissaSize() + ":" + real.getExponentBias()) {
        case "2:10:15", "4:23:127", "8:52:1023" -> new NpyType('f', size, real.getByteOrder());
        case "2:7:127" -> new NpyType(NpyType.BFLOAT16.kind(), size, real.getByteOrder());
        default -> null;
      };
    }
    return type instanceof BitField && size == 1 ? NpyType.parse("|u1") : null;
  }

  /** The sparse matrix whose parts are a group's datasets, if they are. */
  private static @Nullable StoredArray sparse(
      String name, Hdf5Object group, Map<String, StoredArray> all) {
    String layout = all.containsKey("indptr") ? "" + group.attribute("encoding-type") : "";
    List<Long> shape;
    if (all.containsKey("jc") && group.attribute("MATLAB_sparse") instanceof Number rows) {
      shape = List.of(rows.longValue(), (long) all.get("jc").size() - 1);
    } else if (layout.matches("cs[rc]_matrix") && group.attribute("shape") != null) {
      shape = Stream.of(0, 1).map(k -> Array.getLong(group.attribute("shape"), k)).toList();
    } else {
      return null;
    }
    List<StoredArray> parts =
        Stream.of("data", "ir", "jc", "indices", "indptr")
            .flatMap(part -> Stream.ofNullable(all.get(part)))
            .toList();
    String type = parts.size() > 1 ? parts.get(0).entry().type() : "float64";
    Variable entry = new Variable(name, "sparse " + type, shape);
    for (StoredArray part : parts) {
      if (part instanceof Unreadable unreadable) {
        return new Unreadable(entry, unreadable.reason());
      }
    }
    if (parts.size() == 1 && layout.isEmpty()) { // MATLAB stores no values of a matrix of zeros.
      return SparseArray.scattered(entry, none -> {});
    }
    return parts.size() == 3 && parts.get(0).isNumeric()
        ? SparseArray.compressed(entry, layout.startsWith("csr"), parts)
        : new Other(entry, null);
  }
}
