using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using static FusionBridge.Numerics.LaneMath;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>Makes the sums that noise-free images of a density would give, with no image in between.</summary>
internal sealed class Reprojector(MapGrid grid, Workers workers) : IDisposable
{
    /// <summary>Each part has sums of its own. Their number does not depend on the threads.</summary>
    private const int ParticlesPerPart = 1000, MostParts = 16;

    private readonly FourierSums _transform = new(grid, padding: 4);

    /// <param name="density">On the grid; it is left as it is.</param>
    public void Load(Volume density) => MapUnfolder.Tabulate(density, _transform, workers);

    /// <summary>The sums of the loaded density for these poses and CTFs, without symmetry.</summary>
    public FourierSums SumsFor(ParticleSet set, int padding = 2)
    {
        Lazy<SliceLayout>[] layouts = SliceLayout.ForEach(set.Optics, grid);
        int count = Math.Clamp(set.Count / ParticlesPerPart, 1, MostParts);
        FourierSums[] parts = [.. Enumerable.Range(0, count).Select(_ => new FourierSums(grid, padding))];
        var total = new FourierSums(grid, padding);
        try
        {
            workers.For(count, part =>
            {
                var reader = new SliceReader(images: null);
                for (int i = part; i < set.Count; i += count)
                {
                    ref readonly Particle particle = ref set.Particles.Span[i];
                    SliceLayout layout = layouts[particle.OpticsIndex].Value;
                    ReadOnlySpan<SliceSamples> samples =
                        reader.Weigh(particle, layout, reader.Transform(particle, layout));
                    Insert(particle.Pose, layout, samples, parts[part]);
                }
            });
            Array.ForEach(parts, part => total.Add(part, workers));
            total.CompleteFriedelPlane();
            return total;
        }
        catch
        {
            total.Dispose();
            throw;
        }
        finally
        {
            Array.ForEach(parts, part => part.Dispose());
        }
    }

    public void Dispose() => _transform.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Insert(Pose pose, SliceLayout layout, ReadOnlySpan<SliceSamples> samples, FourierSums sums)
    {
        (Vector3 x, Vector3 y) = layout.Axes(pose, sums.Padding);
        float finer = (float)_transform.Padding / sums.Padding;
        VoxelLocator source = _transform.Locator;
        var spreader = new SampleSpreader(sums, stackalloc byte[SampleSpreader.StackBytes]);
        Span<float> re = stackalloc float[ComplexLanes.Count], im = stackalloc float[ComplexLanes.Count];
        for (int i = 0; i < layout.Blocks.Length; i++)
        {
            // A sample at Kx < 0 gives way to its Friedel mate, both where it is read and where it is spread.
            ref SliceBlock block = ref layout.Blocks[i];
            Vector3 start = y * block.Ky;
            Vector<float> k = block.Kx, kx = MultiplyAdd(k, x.X, new(start.X));
            Vector<float> sign = Vector.CopySign(Vector<float>.One, kx);
            Vector<float> ky = sign * MultiplyAdd(k, x.Y, new(start.Y)), kz = sign * MultiplyAdd(k, x.Z, new(start.Z));
            kx *= sign;
            var from = new Cells(kx * finer, ky * finer, kz * finer, source.Side);
            for (uint lanes = block.UsedLanes; lanes != 0; lanes &= lanes - 1)
            {
                int lane = BitOperations.TrailingZeroCount(lanes);
                Vector3 value = source.Interpolate(from, lane);
                (re[lane], im[lane]) = (value.X, value.Y);
            }

            Vector<float> weight = samples[i].Weight;
            var to = new Cells(kx, ky, kz, sums.Locator.Side);
            spreader.Add(to, new ComplexLanes(new(re), new(im)) * weight, weight, block.UsedLanes);
            spreader.FlushIfFull();
        }

        spreader.Flush();
    }
}
