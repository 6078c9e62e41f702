package settings

// A daemon that a client starts has nobody to tell of a wrong setting, and runs in another folder.
// So the client checks the settings first, and gives it every path in full.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/frontd/frontd/internal/sys/endpoint"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/place"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// ForLaunch checks the environment's settings, and returns what a daemon that starts with them must be told.
func ForLaunch() (home.Launch, error) {
	s := New()
	if err := s.Check(); err != nil {
		return home.Launch{}, err
	}
	launch := home.Launch{UsesCacheDir: s.diskCache == "" && s.diskBytes > 0}
	for _, flag := range s.withVariables() {
		if _, isPath := flag.Value.(*path); !isPath || flag.Value.String() == "" {
			continue
		}
		full, err := filepath.Abs(flag.Value.String())
		if err != nil {
			return launch, s.wrong(flag.Name, err)
		}
		launch.Variables = append(launch.Variables, variableOf(flag.Name)+"="+full)
	}
	if socket, ok := socketOf(s.remote.GetAddress()); ok {
		full, err := filepath.Abs(socket)
		if err == nil && len(full) > place.MaxSocketPath {
			err = fmt.Errorf("%s is too long for a socket", full)
		}
		if err != nil {
			return launch, s.wrong("remote-cache", err)
		}
		launch.Variables = append(launch.Variables, variableOf("remote-cache")+"=unix:"+full)
	}
	return launch, nil
}

// Check reads the variables, and returns an error that names the first setting with which a daemon could not work.
// It makes the disk cache's folder, and connects to nothing.
func (s *Settings) Check() error {
	if err := s.readVariables(); err != nil {
		return err
	}
	if s.diskCache != "" && s.diskBytes > 0 {
		if err := place.MakeFolder(s.diskCache); err != nil {
			return s.wrong("disk-cache", err)
		}
	}
	if s.remote.GetAddress() == "" {
		return nil
	}
	return s.checkRemote()
}

func (s *Settings) checkRemote() error {
	server, err := endpoint.Parse(s.remote.GetAddress())
	if err != nil {
		return s.wrong("remote-cache", err)
	}
	if _, err := endpoint.Headers(s.remote.GetHeaders(), ""); err != nil {
		return s.wrong(secretFlag, err)
	}
	if err := checkHeaderFile(s.remote.GetHeaderFile()); err != nil {
		return s.wrong("remote-header-file", err)
	}
	// Each step adds files to the one before, so that the error names the right setting.
	if err := checkConnect(server, nil); err != nil {
		return s.wrong("remote-cache", err)
	}
	if err := checkConnect(server, &frontdv1.TlsFiles{CaFile: s.remoteTLS.GetCaFile()}); err != nil {
		return s.wrong("remote-tls-ca", err)
	}
	if err := checkConnect(server, &s.remoteTLS); err != nil {
		return fmt.Errorf("%s and %s: %w", s.nameOf("remote-tls-cert"), s.nameOf("remote-tls-key"), err)
	}
	return nil
}

func checkHeaderFile(file string) error {
	if err := checkShared(file); err != nil {
		return err
	}
	_, err := endpoint.Headers(nil, file)
	return err
}

// checkConnect does not dial, since gRPC leaves that to the first call.
func checkConnect(server endpoint.Endpoint, files *frontdv1.TlsFiles) error {
	if err := errors.Join(checkShared(files.GetCaFile()), checkShared(files.GetCertFile()), checkShared(files.GetKeyFile())); err != nil {
		return err
	}
	connection, err := server.Connect(files)
	if err != nil {
		return err
	}
	return connection.Close()
}

// checkShared fails for a file that the daemon could not read after this process has, such as a shell's <(command).
func checkShared(file string) error {
	isDescriptor := file == "/dev/stdin" || strings.HasPrefix(file, "/dev/fd/") || strings.HasPrefix(file, "/proc/self/")
	info, err := os.Stat(file)
	isPipe := err == nil && info.Mode().Type() == fs.ModeNamedPipe
	if isDescriptor || isPipe {
		return fmt.Errorf("%s is a pipe or a descriptor of this process, which a daemon cannot read", file)
	}
	return nil
}
