package io.fadectl.web.attenuator;

import io.fadectl.InputException;
import io.fadectl.notation.Words;
import io.fadectl.run.Job;
import io.fadectl.run.serve.CaseServer;
import io.fadectl.sim.Server;
import io.fadectl.transport.NettyEndpoint;
import io.fadectl.web.ListenAddress;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;

/** Lets a lab's programs steer a channel as they would a Mini-Circuits attenuator. */
public final class AttenuatorServer implements AutoCloseable {
  private final List<String> channels;
  private final Server server;

  /**
   * Listens on HOST:PORT, or on a port of loopback. A setting that fails makes the job not clean.
   *
   * @param anyClient whether it may listen beyond loopback, where anyone could set a loss
   */
  public static AttenuatorServer of(Job job, String address, boolean anyClient) {
    var channels = new JobChannels(job);
    return new AttenuatorServer(channels, channels.describe(), address, anyClient);
  }

  /** Likewise, for each case of a server. */
  public static AttenuatorServer of(CaseServer cases, String address, boolean anyClient) {
    JobChannels.checkLead(cases.runOptions().leadNs());
    var channels = new ServerChannels();
    cases.addListener(channels);
    return new AttenuatorServer(channels, List.of(), address, anyClient);
  }

  private AttenuatorServer(
      AttenuatorChannels target, List<String> channels, String address, boolean anyClient) {
    this.channels = channels;
    InetSocketAddress local = ListenAddress.resolve(address);
    boolean onLoopback = local.getAddress().isLoopbackAddress();
    if (!onLoopback && !anyClient) {
      throw new InputException(
          address
              + " is open to other machines, and an attenuator's commands have no authentication;"
              + " add --allow-any-client, or use 127.0.0.1");
    }
    var commands = new AttenuatorCommands(target);
    try {
      server =
          new Server(
              "minicircuits",
              NettyEndpoint.tcp(local),
              connection -> new AttenuatorSession(connection, commands, onLoopback),
              () -> {},
              () -> {});
    } catch (IOException e) {
      throw new InputException(
          "cannot listen on " + NettyEndpoint.describe(local) + ": " + Words.lower(Words.reason(e)),
          e);
    }
  }

  /** HOST:PORT. */
  public String address() {
    return server.uri().replaceFirst(".*://", "");
  }

  /** What each channel sets, from channel 1 on. Empty for a server, whose cases differ. */
  public List<String> channels() {
    return channels;
  }

  @Override
  public void close() {
    server.close();
  }
}
