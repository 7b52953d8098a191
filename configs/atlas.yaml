# All 16,175,189 decreasing codes of N = 256. Allow 5 GB of disk, and as much
# again for PostgreSQL's log while the sweep runs.
name: atlas
channels: ["awgn:ebn0=3"]
sweeps:
  - n: 256
    k: all
    candidates: [exhaustive]
