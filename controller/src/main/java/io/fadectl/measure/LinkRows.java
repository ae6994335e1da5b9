package io.fadectl.measure;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.fadectl.device.FrameShape;
import io.fadectl.device.LinkId;
import io.fadectl.frames.BandPower;
import io.fadectl.frames.FrameSequence;
import io.fadectl.notation.Words;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows of a frame that have one gain, the mean of their powers: one row, or a link's antenna pairs.
 *
 * @param positions in the frame, rising
 */
public record LinkRows(String name, List<Integer> positions) {
  /** Takes the frames in order, and within each the links in order. */
  public interface Visitor {
    /** The gain is a power ratio. */
    void visit(long frame, int link, double gain);
  }

  public static LinkRows single(FrameSequence frames, int position) {
    return new LinkRows(frames.links().get(position).name(), List.of(position));
  }

  /** Its sender and its receiver, given the ids of all of the frame's rows. */
  public List<String> ends(List<LinkId> ids) {
    LinkId id = ids.get(positions.get(0));
    return List.of(id.sender(), id.receiver());
  }

  /** Each row on its own or, if they are to be combined, each link with all its antenna pairs. */
  public static List<LinkRows> of(FrameSequence frames, boolean combined) {
    List<Integer> all = IntStream.range(0, frames.links().size()).boxed().toList();
    return combined ? combine(frames, all) : all.stream().map(row -> single(frames, row)).toList();
  }

  /** The chosen rows, with the antenna pairs of each link together. */
  public static List<LinkRows> combine(FrameSequence frames, List<Integer> chosen) {
    List<LinkId> ids = frames.linkIds();
    return chosen.stream()
        .collect(groupingBy(row -> ids.get(row).whole(), LinkedHashMap::new, toList()))
        .entrySet()
        .stream()
        .map(
            link ->
                ids.get(link.getValue().get(0)).isPair()
                    ? new LinkRows(link.getKey().toString(), link.getValue())
                    : single(frames, link.getValue().get(0)))
        .toList();
  }

  /** Such as "4 links", or "16 antenna pairs on 2 links" if those are not combined. */
  public static String count(FrameSequence frames, List<LinkRows> links) {
    List<LinkId> ids = frames.linkIds();
    return links.stream().allMatch(link -> link.positions.size() == 1)
        ? LinkId.count(links.stream().map(link -> ids.get(link.positions.get(0))).toList())
        : Words.count(links.size(), "link");
  }

  /** Reads each frame once. Its memory does not grow with the duration. */
  public static void scan(
      FrameSequence frames, List<LinkRows> links, LinkGain gain, Visitor visitor) {
    List<Integer> read =
        links.stream().flatMap(link -> link.positions.stream()).distinct().sorted().toList();
    int[][] rows =
        links.stream()
            .map(
                link ->
                    link.positions.stream()
                        .mapToInt(at -> Collections.binarySearch(read, at))
                        .toArray())
            .toArray(int[][]::new);
    FrameSequence part =
        read.size() == frames.links().size()
            ? frames
            : frames.select(read, frames.times().period());
    FrameShape shape = part.shape();
    List<BandPower> bands = gain.bands(part.links());
    part.forEachBlock(
        (first, count, values) -> {
          for (int n = 0; n < count; n++) {
            for (int link = 0; link < rows.length; link++) {
              double sum = 0;
              for (int row : rows[link]) {
                sum +=
                    gain.power(bands.get(row), values, n * shape.floats() + shape.offset(row, 0));
              }
              visitor.visit(first + n, link, sum / rows[link].length);
            }
          }
        });
  }
}
