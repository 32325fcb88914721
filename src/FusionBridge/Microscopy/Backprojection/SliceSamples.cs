using System.Numerics;
using System.Runtime.CompilerServices;
using FusionBridge.Numerics;
using FusionBridge.Numerics.Fourier;

namespace FusionBridge.Microscopy.Backprojection;

/// <summary>The terms that one <see cref="SliceBlock"/> adds to the sums: CTF·F, centred, and CTF².</summary>
internal struct SliceSamples
{
    public ComplexLanes Data;
    public Vector<float> Weight;

    /// <summary>Fills one entry for each block of the layout.</summary>
    public static void Weigh(
        in Particle particle, SliceLayout layout, ComplexPlane spectrum, Span<SliceSamples> samples)
    {
        // Two short loops overlap more of their steps than one long one does.
        var transfer = new ParticleTransfer(particle, layout.Optics, layout.Aberrations.WavelengthAngstrom);
        PutCtfInWeights(transfer, layout, samples);
        Finish(transfer, layout, spectrum, samples);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PutCtfInWeights(in ParticleTransfer transfer, SliceLayout layout, Span<SliceSamples> samples)
    {
        ReadOnlySpan<SliceBlock> blocks = layout.Blocks;
        bool hasCtf = layout.Optics.CtfState != CtfState.None;
        for (int i = 0; i < blocks.Length; i++)
        {
            ref readonly SliceBlock block = ref blocks[i];
            samples[i].Weight = hasCtf ? transfer.Oscillation(block.Kx, block.Ky, block.EvenTurns) : Vector<float>.One;
        }

        for (int i = 0; hasCtf && transfer.HasEnvelope && i < blocks.Length; i++)
        {
            samples[i].Weight *= transfer.Envelope(blocks[i].Kx, blocks[i].Ky);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Finish(
        in ParticleTransfer transfer, SliceLayout layout, ComplexPlane spectrum, Span<SliceSamples> samples)
    {
        int lanes = ComplexLanes.Count, rows = spectrum.Rows, pitch = spectrum.BlocksPerRow, firstKy = int.MinValue;
        Span<ComplexLanes> alongX = stackalloc ComplexLanes[ComplexLanes.BlocksFor(layout.Columns)];
        for (int column = 0; column < alongX.Length; column++)
        {
            alongX[column] = transfer.CentringAlongX(Vector<float>.Indices + new Vector<float>(column * lanes));
        }

        (CtfState state, bool isAberrated) = (layout.Optics.CtfState, layout.HasOddAberrations);
        ReadOnlySpan<SliceBlock> blocks = layout.Blocks;
        ReadOnlySpan<ComplexLanes> values = spectrum.Blocks;
        ComplexLanes alongY = default;
        for (int first = 0; first < blocks.Length; first += SliceLayout.TileRows)
        {
            // A lane for each row of the tile, which its neighbours along kx share.
            if (blocks[first].Ky != firstKy)
            {
                firstKy = blocks[first].Ky;
                alongY = transfer.CentringAlongY(Vector<float>.Indices + new Vector<float>(firstKy));
            }

            for (int row = 0, column = blocks[first].FirstKx / lanes; row < SliceLayout.TileRows; row++)
            {
                ref readonly SliceBlock block = ref blocks[first + row];
                ref SliceSamples sample = ref samples[first + row];
                Vector<float> ctf = sample.Weight, factor = block.Gain * state switch
                {
                    CtfState.Raw => ctf,
                    CtfState.PhaseFlipped => Vector.Abs(ctf),
                    _ => Vector<float>.One,
                };
                ComplexLanes centring =
                    alongX[column].Times(VoxelLocator.Lane(alongY.Re, row), VoxelLocator.Lane(alongY.Im, row));
                if (isAberrated)
                {
                    centring *= LaneMath.Phasor(-block.OddTurns);
                }

                // The last tile's rows may pass Nyquist, where they have no gain.
                int ky = VolumeFft.Wrapped(Math.Min(block.Ky, rows / 2), rows);
                sample.Data = values[ky * pitch + column] * centring * factor;
                sample.Weight = ctf * ctf;
            }
        }
    }
}
