// These tests mostly wait for processes and ports, so more of them run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
