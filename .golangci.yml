version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    errcheck:
      exclude-functions:
        # Closing what was only read, and clean-ups after a failure, have nothing to report.
        - (*os.File).Close
        - (io/fs.File).Close
        - (*debug/elf.File).Close
        - (*net.UnixListener).Close
        - (*net.conn).Close
        - (*io.PipeWriter).Close
        - (*github.com/frontd/frontd/client.Client).Close
        - os.Remove
        - os.RemoveAll
        # Messages for people. Results go through checked writes.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    # Imports run one way: command -> client -> proto, and daemon -> frontends -> proto.
    depguard:
      rules:
        command:
          files: ["${config-path}/internal/command/**", "${config-path}/client/cli/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/daemon, desc: main.go hands the command line its daemon }
            - { pkg: github.com/frontd/frontd/frontends, desc: the command line knows languages only by their protos }
        client:
          files: ["${config-path}/client/**", "!${config-path}/client/cli/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/internal/command, desc: the library knows nothing of the command line }
            - { pkg: github.com/frontd/frontd/client/cli, desc: the library knows nothing of the command line }
            - { pkg: github.com/frontd/frontd/daemon, desc: the caller hands the client its fallback }
            - { pkg: github.com/frontd/frontd/frontends, desc: the client knows languages only by their protos }
        daemon:
          files: ["${config-path}/daemon/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/client, desc: imports run from the client to the protos only }
            - { pkg: github.com/frontd/frontd/internal/command, desc: the daemon knows nothing of the command line }
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: the daemon knows no language }
            - { pkg: os/exec, desc: the daemon runs no program }
        frontends:
          files: ["${config-path}/frontends/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/client, desc: a front end is a pure function }
            - { pkg: github.com/frontd/frontd/daemon, desc: a front end is a pure function }
            - { pkg: github.com/frontd/frontd/internal/command, desc: a front end is a pure function }
            - { pkg: net, desc: a front end is a pure function }
            - { pkg: os, desc: a front end is a pure function }
            - { pkg: time, desc: a front end is a pure function }
        # No front end imports another.
        shared-by-frontends:
          files: ["${config-path}/frontends/*.go", "${config-path}/frontends/source/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: what all languages share knows none of them }
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: what all languages share knows none of them }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: what all languages share knows none of them }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: what all languages share knows none of them }
        antlr:
          files: ["${config-path}/frontends/antlr/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: no front end imports another }
        ir:
          files: ["${config-path}/frontends/ir/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: no front end imports another }
        rtlil:
          files: ["${config-path}/frontends/rtlil/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: no front end imports another }
        tablegen:
          files: ["${config-path}/frontends/tablegen/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: no front end imports another }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: no front end imports another }
        below-both:
          files: ["${config-path}/proto/**", "${config-path}/internal/sys/**", "${config-path}/internal/attached/**", "${config-path}/internal/charset/**", "${config-path}/internal/choice/**", "${config-path}/internal/parallel/**", "${config-path}/internal/sharing/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/client, desc: the client and the daemon both import this package }
            - { pkg: github.com/frontd/frontd/daemon, desc: the client and the daemon both import this package }
            - { pkg: github.com/frontd/frontd/frontends, desc: the client and the daemon both import this package }
            - { pkg: github.com/frontd/frontd/internal/command, desc: the client and the daemon both import this package }
        product:
          files: ["$all", "!$test", "!${config-path}/internal/testing/**", "!${config-path}/bench/**", "!${config-path}/e2e/**"]
          deny:
            - { pkg: github.com/frontd/frontd/internal/testing, desc: it is for tests only }
        relay:
          files: ["$all", "!$test", "!${config-path}/internal/command/relay/**", "!${config-path}/internal/command/wiring.go"]
          deny:
            - { pkg: github.com/frontd/frontd/internal/command/relay, desc: only internal/command/wiring.go knows of the relay }
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
