"""Wind, polars, course to steer, routing and a ship in a fairway."""
