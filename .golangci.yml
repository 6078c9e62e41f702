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
    depguard:
      rules:
        client:
          files: ["**/client/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/daemon, desc: main.go hands the client its fallback }
            - { pkg: github.com/frontd/frontd/frontends, desc: the client knows languages only by their protos }
        daemon:
          files: ["**/daemon/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/client, desc: imports run from the client to the protos only }
            - { pkg: github.com/frontd/frontd/frontends/tablegen, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/rtlil, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/antlr, desc: the daemon knows no language }
            - { pkg: github.com/frontd/frontd/frontends/ir, desc: the daemon knows no language }
            - { pkg: os/exec, desc: the daemon runs no program }
        frontends:
          files: ["**/frontends/**", "!$test"]
          deny:
            - { pkg: github.com/frontd/frontd/client, desc: a front end is a pure function }
            - { pkg: github.com/frontd/frontd/daemon, desc: a front end is a pure function }
            - { pkg: net, desc: a front end is a pure function }
            - { pkg: os, desc: a front end is a pure function }
            - { pkg: time, desc: a front end is a pure function }
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
