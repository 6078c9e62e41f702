"""Whether this copy of frontd is a release archive, which has a binary and no sources. The release command rewrites it."""

IS_RELEASE = False
