"""What .ci/dist needs to check scripts/dist."""
