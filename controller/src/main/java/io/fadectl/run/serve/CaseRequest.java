package io.fadectl.run.serve;

import io.fadectl.run.setup.UserSettings;
import java.util.Optional;

/**
 * What a client asks a server to load.
 *
 * @param name the client's own for the case, such as its test's
 * @param settings of the channel and its noise. They take the place of the server's own
 */
public record CaseRequest(
    String profile, Optional<String> name, UserSettings settings, boolean records) {}
