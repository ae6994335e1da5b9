package io.fadectl.profile.tracks;

import io.fadectl.model.motion.Track;

/**
 * Where a file says that a node is.
 *
 * @param timeS by the file's clock
 * @param line of the file, for messages
 */
record TimedPosition(double timeS, Track.Point point, long line) {}
