namespace FusionBridge.Server.Jobs;

/// <summary>
/// The line of jobs. They start in order, each when a place and its memory are free; none overtakes, so a large job
/// cannot starve.
/// </summary>
internal sealed class Admission(ServerLimits limits)
{
    private readonly List<Ticket> _waiting = [], _running = [];
    private readonly Lock _gate = new();

    public (int Queued, int Running) Load
    {
        get
        {
            lock (_gate)
            {
                return (_waiting.Count, _running.Count);
            }
        }
    }

    /// <summary>Refuses, before any file is read, if not even the smallest job would be taken.</summary>
    public void DemandRoom(long memoryBytes = 0)
    {
        DemandMemory(memoryBytes);
        lock (_gate)
        {
            if (_waiting.Count >= limits.QueuedJobs && (_waiting.Count > 0 || !Fits(memoryBytes)))
            {
                throw new LimitExceededException(
                    null,
                    $"The server's queue is full, with {_waiting.Count} waiting.",
                    "Try again later, or raise its --max-queue.");
            }
        }
    }

    /// <summary>Joins the line. Disposing of the ticket leaves it, or frees the place.</summary>
    public Ticket Join(long memoryBytes)
    {
        lock (_gate)
        {
            DemandRoom(memoryBytes);
            return Rejoin(memoryBytes);
        }
    }

    /// <summary>For a job that an earlier server accepted: it joins however long the line is.</summary>
    public Ticket Rejoin(long memoryBytes)
    {
        lock (_gate)
        {
            DemandMemory(memoryBytes);
            var ticket = new Ticket(this, memoryBytes);
            _waiting.Add(ticket);
            Advance();
            return ticket;
        }
    }

    private void DemandMemory(long memoryBytes)
    {
        if (memoryBytes > limits.MemoryBytes)
        {
            throw new LimitExceededException(
                null,
                $"This job needs {ServerLimits.InWords(memoryBytes)} of memory, but the server has "
                + $"{ServerLimits.InWords(limits.MemoryBytes)} for its jobs: {limits.MemoryOrigin}.",
                "Limit the resolution, or give the server more memory.");
        }
    }

    private bool Fits(long memoryBytes) =>
        _running.Count < limits.RunningJobs
        && memoryBytes <= limits.MemoryBytes - _running.Sum(ticket => ticket.MemoryBytes);

    private void Advance()
    {
        while (_waiting is [Ticket next, ..] && Fits(next.MemoryBytes))
        {
            _waiting.RemoveAt(0);
            _running.Add(next);
            next.Admit();
        }
    }

    private void Leave(Ticket ticket)
    {
        lock (_gate)
        {
            _waiting.Remove(ticket);
            _running.Remove(ticket);
            Advance();
        }
    }

    internal sealed class Ticket(Admission line, long memoryBytes) : IDisposable
    {
        private readonly TaskCompletionSource _turn = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long MemoryBytes => memoryBytes;

        /// <summary>Completes when the job may start.</summary>
        public Task Turn => _turn.Task;

        public void Dispose() => line.Leave(this);

        internal void Admit() => _turn.SetResult();
    }
}
