package io.fadectl.transport.zmtp;

import java.util.List;

/** Our end of a connection. The constants' names are the socket types on the wire. */
enum Role {
  REQ("reply", 2, "REP", "ROUTER"),
  /** A request may have routing parts before its empty one, as with REQ_CORRELATE. */
  REP("request", 8, "REQ", "DEALER");

  /** What the peer's messages are called. */
  final String message;

  /** Of one of those, with its envelope. */
  final int mostParts;

  private final String usualPeer;
  private final String otherPeer;

  Role(String message, int mostParts, String usualPeer, String otherPeer) {
    this.message = message;
    this.mostParts = mostParts;
    this.usualPeer = usualPeer;
    this.otherPeer = otherPeer;
  }

  List<String> peerTypes() {
    return List.of(usualPeer, otherPeer);
  }
}
