"""Many photos: finding them, sharing them among workers, and saving and resuming a run."""
