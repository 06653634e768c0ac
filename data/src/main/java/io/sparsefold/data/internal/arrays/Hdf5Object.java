package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;
import static io.jhdf.Utils.readBytesAsUnsignedLong;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jhdf.FractalHeap;
import io.jhdf.GroupSymbolTableNode;
import io.jhdf.LocalHeap;
import io.jhdf.ObjectHeader;
import io.jhdf.SymbolTableEntry;
import io.jhdf.Utils;
import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.message.AttributeMessage;
import io.jhdf.object.message.DataLayoutMessage;
import io.jhdf.object.message.DataSpace;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.DataTypeMessage;
import io.jhdf.object.message.LinkInfoMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.object.message.Message;
import io.jhdf.object.message.SymbolTableMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The header of an HDF5 group or dataset. jhdf parses the messages, but only those that reading
 * needs, so that an attribute of a type that it does not know does no harm.
 */
final class Hdf5Object {
  private static final int DATATYPE = 3;
  private static final int ATTRIBUTE = 12;
  private static final int CONTINUATION = 16;
  private static final int SHARED_FLAG = 2;
  private static final int SOFT_LINK = 2;

  /** Dataspace, link info, datatype, fill value, link, external files, layout, filters, symbols. */
  private static final Set<Integer> NEEDED = Set.of(1, 2, DATATYPE, 5, 6, 7, 8, 11, 17);

  final HdfBackingStorage storage;
  final ObjectHeader header;
  private final List<Message> messages = new ArrayList<>();
  private final List<ByteBuffer> attributes = new ArrayList<>();
  private final Set<Long> visited;

  private final boolean version1;
  private final boolean creationOrder;

  Hdf5Object(HdfBackingStorage storage, long address) {
    this(storage, address, new HashSet<>());
  }

  private Hdf5Object(HdfBackingStorage storage, long address, Set<Long> visited) {
    this.storage = storage;
    this.visited = visited;
    ByteBuffer prefix = storage.readBufferFromAddress(address, 16);
    version1 = prefix.get(0) == 1;
    int flags = prefix.get(5);
    creationOrder = !version1 && (flags & 4) != 0;
    if (version1) {
      readBlock(address + 16, 0, prefix.getInt(8));
    } else {
      // Times and the limits of compact attributes may precede the size of the messages.
      int sizeAt = 6 + ((flags & 32) == 0 ? 0 : 16) + ((flags & 16) == 0 ? 0 : 4);
      int sizeBytes = 1 << (flags & 3);
      long size =
          readBytesAsUnsignedLong(
              storage.readBufferFromAddress(address + sizeAt, sizeBytes), sizeBytes);
      readBlock(address, sizeAt + sizeBytes, sizeAt + sizeBytes + size + 4);
    }
    header = new ObjectHeader.ObjectHeaderV2(address, messages);
  }

  private void readBlock(long address, int prefix, long size) {
    if (size < 0 || size > storage.size() || !visited.add(address)) {
      throw new HdfException("an object header is damaged");
    }
    ByteBuffer block = storage.readBufferFromAddress(address, Math.toIntExact(size));
    if (!version1) {
      ChecksumUtils.validateChecksum(block);
      block.limit(block.limit() - 4);
    }
    int gap = version1 ? 3 : creationOrder ? 2 : 0;
    for (block.position(prefix); block.remaining() >= (version1 ? 5 : 4) + gap; ) {
      int type = Utils.readBytesAsUnsignedInt(block, version1 ? 2 : 1);
      int length = Short.toUnsignedInt(block.getShort());
      boolean shared = (block.get() & SHARED_FLAG) != 0;
      ByteBuffer body = block.slice(block.position() + gap, length).order(ByteOrder.LITTLE_ENDIAN);
      block.position(block.position() + gap + length);
      if (type == CONTINUATION) {
        long next = readBytesAsUnsignedLong(body, storage.getSizeOfOffsets());
        readBlock(
            next, version1 ? 0 : 4, readBytesAsUnsignedLong(body, storage.getSizeOfLengths()));
      } else if (type == ATTRIBUTE && !shared) {
        attributes.add(body);
      } else if (NEEDED.contains(type)) {
        messages.add(shared ? namedType(type, body) : parse(type, body));
      }
    }
  }

  private Message namedType(int type, ByteBuffer reference) {
    if (type != DATATYPE || (reference.get(0) == 3 && reference.get(1) != 2)) {
      throw new UnsupportedHdfException("a table of shared messages");
    }
    reference.position(reference.get(0) == 1 ? 8 : 2);
    long address = readBytesAsUnsignedLong(reference, storage.getSizeOfOffsets());
    return new Hdf5Object(storage, address, visited).header.getMessageOfType(DataTypeMessage.class);
  }

  private Message parse(int type, ByteBuffer body) {
    ByteBuffer message = ByteBuffer.allocate(4 + body.limit()).order(ByteOrder.LITTLE_ENDIAN);
    message.put((byte) type).putShort((short) body.limit()).put((byte) 0).put(body.duplicate());
    if (type == DATATYPE && message.get(4) >> 4 == 4) {
      // jhdf refuses version 4, which differs from version 3 only in its references.
      message.put(4, (byte) (message.get(4) - 0x10));
    }
    try {
      return Message.readObjectHeaderV2Message(message.flip(), storage, false);
    } catch (HdfException | IllegalArgumentException e) {
      throw type == DATATYPE ? new UnsupportedHdfException("a datatype such as long double") : e;
    }
  }

  DataType type() {
    return header.getMessageOfType(DataTypeMessage.class).getDataType();
  }

  DataSpace space() {
    return header.getMessageOfType(DataSpaceMessage.class).getDataSpace();
  }

  DataLayoutMessage layout() {
    return header.getMessageOfType(DataLayoutMessage.class);
  }

  /** A small attribute in the header: one value, or an array of two. It is null if absent. */
  @Nullable Object attribute(String name) {
    for (ByteBuffer body : attributes) {
      int start = body.get(0) == 3 ? 9 : 8;
      if (Utils.readUntilNull(body.duplicate().position(start)).equals(name)) {
        AttributeMessage attribute = (AttributeMessage) parse(ATTRIBUTE, body);
        long count = attribute.getDataSpace().getTotalLength();
        if (count < 1 || count > 2 || attribute.getDataBuffer() == null) {
          return null;
        }
        ByteBuffer stored = attribute.getDataBuffer().order(ByteOrder.LITTLE_ENDIAN);
        Object values = attribute.getDataType().fillData(stored, new int[] {(int) count}, storage);
        return count == 1 ? Array.get(values, 0) : values;
      }
    }
    return null;
  }

  /**
   * The address of each member of a group, by its name, without soft and external links. jhdf's own
   * group opens all at once, and fails if it cannot open one.
   */
  Map<String, Long> members() {
    Map<String, Long> members = new LinkedHashMap<>();
    if (header.hasMessageOfType(SymbolTableMessage.class)) {
      SymbolTableMessage table = header.getMessageOfType(SymbolTableMessage.class);
      ByteBuffer names = new LocalHeap(storage, table.getLocalHeapAddress()).getDataBuffer();
      for (long node :
          BTreeV1.createGroupBTree(storage, table.getBTreeAddress()).getChildAddresses()) {
        for (SymbolTableEntry entry :
            new GroupSymbolTableNode(storage, node).getSymbolTableEntries()) {
          if (entry.getCacheType() != SOFT_LINK) {
            ByteBuffer rest = names.duplicate().position(entry.getLinkNameOffset());
            String name =
                UTF_8.decode(rest.limit(Math.min(rest.limit(), rest.position() + 4096))).toString();
            members.put(name.substring(0, name.indexOf(0)), entry.getObjectHeaderAddress());
          }
        }
      }
    } else {
      links().stream()
          .filter(link -> link.getLinkType() == LinkMessage.LinkType.HARD)
          .forEach(link -> members.put(link.getLinkName(), link.getHardLinkAddress()));
    }
    return members;
  }

  private List<LinkMessage> links() {
    LinkInfoMessage info = header.getMessageOfType(LinkInfoMessage.class);
    if (info.getBTreeNameIndexAddress() == UNDEFINED_ADDRESS) {
      return header.getMessagesOfType(LinkMessage.class);
    }
    FractalHeap heap = new FractalHeap(storage, info.getFractalHeapAddress());
    return new BTreeV2<LinkNameForIndexedGroupRecord>(storage, info.getBTreeNameIndexAddress())
        .getRecords().stream()
            .map(link -> LinkMessage.fromBuffer(heap.getId(link.getId()), storage.getSuperblock()))
            .toList();
  }
}
