package io.sparsefold.data.internal.arrays;

import static io.jhdf.Constants.UNDEFINED_ADDRESS;

import io.jhdf.FractalHeap;
import io.jhdf.GroupSymbolTableNode;
import io.jhdf.LocalHeap;
import io.jhdf.ObjectHeader;
import io.jhdf.SymbolTableEntry;
import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.object.message.LinkInfoMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.object.message.SymbolTableMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * An HDF5 group that lists its members without opening them. jhdf's own group opens all at once,
 * and fails if it cannot open one.
 */
final class Hdf5Group {
  /** The cache type of a symbol table's entry for a soft link. */
  private static final int SOFT_LINK = 2;

  private final HdfBackingStorage storage;
  private final ObjectHeader header;

  Hdf5Group(Hdf5Object group) {
    storage = group.storage();
    header = group.header();
  }

  /** The address of each member, by its name. Soft and external links are left out. */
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
            members.put(name(names, entry.getLinkNameOffset()), entry.getObjectHeaderAddress());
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

  private static String name(ByteBuffer names, int start) {
    int end = start;
    while (names.get(end) != 0) {
      end++;
    }
    return StandardCharsets.UTF_8.decode(names.slice(start, end - start)).toString();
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
