namespace FusionBridge.Microscopy.Backprojection;

/// <summary>
/// The rows at (±ky, ±kz) have the same |K| at each Kx. A sum over shells adds them up as vectors first, and so has a
/// quarter of the voxels to sort into shells.
/// </summary>
internal static class MirroredRows
{
    /// <summary>The different rows among the four, for ky and kz that are not negative.</summary>
    /// <param name="room">For four.</param>
    public static Span<(int Ky, int Kz)> Of(int ky, int kz, Span<(int Ky, int Kz)> room)
    {
        int count = 0;
        for (int y = -ky; y <= ky; y += Math.Max(2 * ky, 1))
        {
            for (int z = -kz; z <= kz; z += Math.Max(2 * kz, 1))
            {
                room[count++] = (y, z);
            }
        }

        return room[..count];
    }
}
