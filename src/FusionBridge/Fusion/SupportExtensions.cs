using FusionBridge.Fusion.Constrained;
using FusionBridge.Numerics;

namespace FusionBridge.Fusion;

internal static class SupportExtensions
{
    /// <summary>Empties a volume outside the support.</summary>
    public static void Confine(this Support support, Volume volume, double pixelSizeAngstrom, Workers workers)
    {
        float[] inside = support.On(new SolverGrid(volume.Size, volume.Size, pixelSizeAngstrom), workers).Data;
        for (int i = 0; i < inside.Length; i++)
        {
            volume.Data[i] = inside[i] > 0 ? volume.Data[i] : 0;
        }
    }
}
