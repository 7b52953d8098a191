package main

import (
	"os"
	"testing"

	"github.com/polarsweep/polarsweep/cmd/polarsweep/internal/clitest"
)

func TestMain(m *testing.M) { os.Exit(clitest.Main(m)) }
