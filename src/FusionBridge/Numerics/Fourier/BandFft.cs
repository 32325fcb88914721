namespace FusionBridge.Numerics.Fourier;

/// <summary>
/// The forward transform of a <see cref="VolumeFft"/> within a ball of frequencies, for one band of ky at a time. Each
/// band repeats the first sweep, so bands trade time for memory.
/// </summary>
internal sealed class BandFft
{
    private readonly int _extent, _radius;
    private readonly Workers _workers;
    private readonly PerThread<Scratch> _scratch;

    /// <param name="radius">Of the ball, below Nyquist.</param>
    public BandFft(int size, int extent, int radius, Workers workers)
    {
        (_extent, _radius, _workers) = (extent, radius, workers);
        _scratch = new(workers, () => new(new PlaneFft(size, extent, radius + 1), new ComplexPlane(size, radius + 1)));
    }

    /// <summary>The memory that one signed ky takes in a band.</summary>
    public long BytesOf(int ky) => 2L * sizeof(float) * ComplexLanes.Count * _extent * BlocksOf(ky);

    /// <summary>Transforms a volume's planes, and keeps the ky from the first to the last.</summary>
    public Band Load(int firstKy, int lastKy, VolumeFft.PlaneAction write)
    {
        var band = new Band(this, firstKy, lastKy);
        try
        {
            _workers.For(_extent, _scratch, (z, scratch) =>
            {
                write(z, scratch.Fft);
                scratch.Fft.Forward(scratch.Sheet);
                for (int ky = firstKy; ky <= lastKy; ky++)
                {
                    Span<ComplexLanes> kept = band.Row(ky, z);
                    scratch.Sheet.Row(VolumeFft.Wrapped(ky, scratch.Fft.Size))[..kept.Length].CopyTo(kept);
                }
            });
            return band;
        }
        catch
        {
            band.Dispose();
            throw;
        }
    }

    private int BlocksOf(int ky) => ComplexLanes.BlocksFor((int)Math.Sqrt(_radius * _radius - ky * ky) + 1);

    /// <summary>Some ky of a volume that is transformed along x and y.</summary>
    internal sealed class Band : IDisposable
    {
        private readonly BandFft _owner;
        private readonly int _firstKy;
        private readonly (long Start, int Blocks)[] _sheets;
        private readonly NativeBuffer<ComplexLanes> _blocks;

        public Band(BandFft owner, int firstKy, int lastKy)
        {
            (_owner, _firstKy, _sheets) = (owner, firstKy, new (long, int)[lastKy - firstKy + 1]);
            long next = 0;
            for (int i = 0; i < _sheets.Length; i++)
            {
                _sheets[i] = (next, owner.BlocksOf(firstKy + i));
                next += owner._extent * _sheets[i].Blocks;
            }

            _blocks = new(next);
        }

        /// <summary>
        /// Runs tasks that each ask for the sheets they need, by signed ky and one at a time. Outside the ball a sheet
        /// holds anything.
        /// </summary>
        public void ReadSheets(int tasks, Action<int, Func<int, ComplexPlane>> run) =>
            _owner._workers.For(tasks, _owner._scratch, (task, scratch) => run(task, ky => Finish(ky, scratch)));

        public Span<ComplexLanes> Row(int ky, int z)
        {
            (long start, int blocks) = _sheets[ky - _firstKy];
            return _blocks.Slice(start + z * blocks, blocks);
        }

        public void Dispose() => _blocks.Dispose();

        private ComplexPlane Finish(int ky, Scratch scratch)
        {
            for (int z = 0; z < _owner._extent; z++)
            {
                Row(ky, z).CopyTo(scratch.Sheet.Row(z));
            }

            scratch.Fft.ForwardColumns(scratch.Sheet, scratch.Sheet, _sheets[ky - _firstKy].Blocks);
            return scratch.Sheet;
        }
    }

    private sealed record Scratch(PlaneFft Fft, ComplexPlane Sheet);
}
