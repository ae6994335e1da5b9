package io.fadectl.instruments.vrtsim;

import io.fadectl.InputException;
import io.fadectl.Message;
import io.fadectl.Setting;
import io.fadectl.device.LinkId;
import io.fadectl.device.Wiring;
import io.fadectl.instruments.Connectors;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * One socket carries what one radio sends. Its ids are that radio's receivers: a gNB has an id for
 * each UE, and a UE only id 0. Messages for an id that is not read would freeze all others.
 *
 * <p>A receiver with several antennas has an id to itself. Where nodes have one antenna each, and
 * the URI states more, the nodes are taken as those antennas in their order.
 *
 * @param stated the antennas in the URI
 */
record VrtsimWiring(Optional<Vrtsim.Antennas> stated, Optional<String> baseStation)
    implements Wiring {
  /** The stated antennas, or else as many as the first link has among these rows. */
  Vrtsim.Antennas antennas(List<LinkId> links) {
    return stated.orElseGet(
        () ->
            new Vrtsim.Antennas(
                sendingAntennas(links, links.get(0).sender()).size(),
                receivingAntennas(links, links.get(0).receiver()).size()));
  }

  @Override
  public List<Integer> place(Request request) {
    if (!request.hasDirections()) {
      return request.channels();
    }
    List<LinkId> links = request.links();
    Vrtsim.Antennas antennas = antennas(links);
    String sender = links.get(0).sender();
    checkOneSender(links, antennas);
    checkSize(links, antennas);
    List<Integer> channels =
        request.stated()
            ? request.channels()
            : links.stream()
                .map(
                    link ->
                        antennas.channel(
                            input(link, links, antennas), output(link, links, antennas)))
                .toList();
    checkConnectors(links, channels, antennas);
    Optional<String> gnb = request.whole().baseStation(baseStation);
    if (antennas.id(Collections.max(channels)) > 0
        && gnb.isPresent()
        && links.stream().noneMatch(link -> link.sender().equals(gnb.get()))) {
      throw new InputException(
          "the base station is "
              + gnb.get()
              + ", and a UE reads only id 0; give this device only "
              + sender
              + ":"
              + gnb.get()
              + ", on channel 1, or add "
              + BASE_STATION
              + "="
              + sender
              + " to its URI");
    }
    return channels;
  }

  private static void checkOneSender(List<LinkId> links, Vrtsim.Antennas antennas) {
    List<String> senders = distinct(links, LinkId::sender);
    boolean actAsOne =
        senders.size() <= antennas.senders()
            && links.stream().allMatch(link -> link.senderAntenna() == 0);
    if ((senders.size() > 1 && !actAsOne)
        || !Collections.disjoint(senders, distinct(links, LinkId::receiver))) {
      throw new InputException(
          Message.of(
                  "each vrtsim applies the channel only to what it sends, so a socket takes one"
                      + " direction from one radio")
              .remedy("give each sender a device of its own in a %s", Setting.BENCH)
              .remedy("pick one sender with %s", Setting.LINKS.to("'" + senders.get(0) + ":*'")));
    }
  }

  /** All ids of a socket have the same antennas. Only a stated size may leave some silent. */
  private void checkSize(List<LinkId> links, Vrtsim.Antennas antennas) {
    int receivers = distinct(links, LinkId::receiver).size();
    if (receivers > Vrtsim.IDS * antennas.receivers()
        || (receivers > Vrtsim.IDS
            && links.stream().anyMatch(link -> link.receiverAntenna() > 0))) {
      throw new InputException(
          Message.of("there are %s receivers, and vrtsim has %s ids", receivers, Vrtsim.IDS)
              .remedy("pick fewer with %s", Setting.LINKS));
    }
    for (LinkId link : distinct(links, LinkId::whole)) {
      var own =
          new Vrtsim.Antennas(
              sendingAntennas(links, link.sender()).size(),
              receivingAntennas(links, link.receiver()).size());
      if (stated.isEmpty() && !own.equals(antennas)) {
        throw new InputException(
            "%s is %s and %s is %s, but all ids of a socket have the same antennas; make them equal, or give vrtsim's in the URI, as in antennas=%sx%s, to leave the spare ones silent"
                .formatted(
                    links.get(0).whole(),
                    antennas,
                    link,
                    own,
                    antennas.senders(),
                    Math.max(antennas.receivers(), own.receivers())));
      }
      if (own.senders() > antennas.senders() || own.receivers() > antennas.receivers()) {
        throw new InputException(
            Message.of("%s has %s antennas, and the URI says %s", link, own, antennas)
                .remedy("take antennas out of the URI")
                .remedy("pick fewer with %s", Setting.LINKS));
      }
    }
  }

  /** The sending antenna, from 0. */
  private static int input(LinkId link, List<LinkId> links, Vrtsim.Antennas antennas) {
    return link.senderAntenna() == 0
        ? distinct(links, LinkId::sender).indexOf(link.sender())
        : index(link.senderAntenna(), sendingAntennas(links, link.sender()), antennas.senders());
  }

  /** The receiving antenna, counted from 0 through all ids. */
  private static int output(LinkId link, List<LinkId> links, Vrtsim.Antennas antennas) {
    int node = distinct(links, LinkId::receiver).indexOf(link.receiver());
    if (links.stream().allMatch(any -> any.receiverAntenna() == 0)) {
      return node;
    }
    List<Integer> played = receivingAntennas(links, link.receiver());
    return node * antennas.receivers()
        + index(link.receiverAntenna(), played, antennas.receivers());
  }

  /** An antenna keeps its number if vrtsim has that many. If not, those that play move up. */
  private static int index(int antenna, List<Integer> played, int available) {
    return Collections.max(played) <= available
        ? Math.max(0, antenna - 1)
        : played.indexOf(antenna);
  }

  private static List<Integer> sendingAntennas(List<LinkId> links, String node) {
    return links.stream()
        .filter(link -> link.sender().equals(node))
        .map(LinkId::senderAntenna)
        .distinct()
        .sorted()
        .toList();
  }

  private static List<Integer> receivingAntennas(List<LinkId> links, String node) {
    return sendingAntennas(links.stream().map(LinkId::reversed).toList(), node);
  }

  private static <T> List<T> distinct(List<LinkId> links, Function<LinkId, T> part) {
    return links.stream().map(part).distinct().toList();
  }

  private static void checkConnectors(
      List<LinkId> links, List<Integer> channels, Vrtsim.Antennas antennas) {
    var connectors = new Connectors();
    for (int i = 0; i < links.size(); i++) {
      LinkId link = links.get(i);
      int channel = channels.get(i);
      int pair = antennas.pair(channel);
      String input = "sending antenna " + (pair / antennas.receivers() + 1);
      String output =
          "receiving antenna "
              + (pair % antennas.receivers() + 1)
              + " of id "
              + antennas.id(channel);
      Optional<String> conflict =
          connectors.attach(link.from(), input).or(() -> connectors.attach(link.to(), output));
      if (conflict.isEmpty() && link.receiverAntenna() > 0) {
        conflict = connectors.attach(link.receiver(), "id " + antennas.id(channel));
      }
      if (conflict.isPresent()) {
        throw new InputException(
            "channel "
                + channel
                + " cannot play "
                + link
                + ": "
                + conflict.get()
                + "; leave the channels out of the bench");
      }
    }
  }
}
