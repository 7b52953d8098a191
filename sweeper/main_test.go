package sweeper_test

import (
	"os"
	"testing"

	"github.com/polarsweep/polarsweep/store/private/privatetest"
)

func TestMain(m *testing.M) { os.Exit(privatetest.Main(m)) }
