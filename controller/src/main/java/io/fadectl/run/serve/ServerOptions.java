package io.fadectl.run.serve;

import io.fadectl.device.DeviceContext;
import io.fadectl.run.setup.BenchSetup;

/** What a server plays on, what it may read, and where it writes. */
public record ServerOptions(
    BenchSetup bench, DeviceContext context, ServedProfiles profiles, CaseFolder cases) {}
