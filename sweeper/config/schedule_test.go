package config

import (
	"testing"
	"time"
)

func TestNext(t *testing.T) {
	for _, c := range []struct {
		cron, zone string
		times      []string // a start, then the slots that follow it
	}{
		{"0 2 * * *", "", []string{"2027-01-01T03:00:00+09:00", "2027-01-01T02:00:00Z", "2027-01-02T02:00:00Z"}},
		{"30 2 * * *", "America/New_York", []string{"2027-03-13T12:00:00Z", "2027-03-14T03:00:00-04:00", "2027-03-15T02:30:00-04:00"}},
		{"30 1 * * *", "America/New_York", []string{"2027-11-06T12:00:00Z", "2027-11-07T01:30:00-04:00", "2027-11-08T01:30:00-05:00"}},
		{"30 1 * * *", "America/New_York", []string{"2027-11-07T01:15:00-05:00", "2027-11-08T01:30:00-05:00"}},
		{"*/30 * * * *", "Europe/Berlin", []string{"2027-03-28T01:45:00+01:00", "2027-03-28T03:00:00+02:00", "2027-03-28T03:30:00+02:00"}},
		{"0 0 * * 7", "", []string{"2027-01-01T00:00:00Z", "2027-01-03T00:00:00Z", "2027-01-10T00:00:00Z"}},
		{"0 0 * * Sat-7", "", []string{"2027-01-01T00:00:00Z", "2027-01-02T00:00:00Z", "2027-01-03T00:00:00Z", "2027-01-09T00:00:00Z"}},
		{"0 0 * * 4-7/2", "", []string{"2027-01-01T00:00:00Z", "2027-01-02T00:00:00Z", "2027-01-07T00:00:00Z"}},
		{"0 0 29 2 *", "", []string{"2027-01-01T00:00:00Z", "2028-02-29T00:00:00Z"}},
		{"@DAILY", "Asia/Tokyo", []string{"2027-01-01T00:00:00Z", "2027-01-02T00:00:00+09:00"}},
		{"@every 2s", "", []string{"2027-01-01T00:00:01.5Z", "2027-01-01T00:00:02Z", "2027-01-01T00:00:04Z"}},
		{"@every 7h", "", []string{"1970-01-01T08:00:00Z", "1970-01-01T14:00:00Z"}},
	} {
		at, err := time.Parse(time.RFC3339, c.times[0])
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range c.times[1:] {
			if at = (Schedule{Cron: c.cron, Timezone: c.zone}).Next(at); at.Format(time.RFC3339) != want {
				t.Errorf("%q in %q gave %v, want %s", c.cron, c.zone, at, want)
			}
		}
	}
}

// Santiago shifts at midnight and Lord Howe by half an hour. 2040 is a leap year
// past the end of the zones' tables.
func TestEachNightHasOneSlot(t *testing.T) {
	for _, name := range []string{"Europe/Bucharest", "America/Santiago", "Australia/Lord_Howe"} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, cron := range []string{"0 0 * * *", "45 1 * * *", "15 2 * * *", "30 3 * * *", "30 23 * * *"} {
			at := time.Date(2039, 12, 31, 23, 59, 0, 0, zone)
			for day := range 370 {
				at = Schedule{Cron: cron, Timezone: name}.Next(at)
				if want := time.Date(2040, 1, 1+day, 0, 0, 0, 0, time.UTC); at.Format(time.DateOnly) != want.Format(time.DateOnly) {
					t.Fatalf("%q in %s: the slot of %v is %v", cron, name, want, at)
				}
			}
		}
	}
}

func TestAnInvalidScheduleHasNoSlot(t *testing.T) {
	for _, s := range []Schedule{{}, {Cron: "CRON_TZ=UTC"}, {Cron: "@daily", Timezone: "Mars"}, {Cron: ", * * * *"}} {
		if next := s.Next(time.Unix(0, 0)); !next.IsZero() {
			t.Errorf("%+v gave %v", s, next)
		}
	}
}
