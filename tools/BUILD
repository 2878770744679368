# The scripts, and the rule that scenario_test.bzl defines. Each folder below is a package.
