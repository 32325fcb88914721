namespace FusionBridge.Reports;

/// <summary>Colours from low to high, as 0xRRGGBB stops at even steps.</summary>
internal sealed class ColourScale(params int[] stops)
{
    /// <summary>One entry of a 256-colour palette is left for "no value".</summary>
    public const int Levels = 255;

    public static ColourScale Grey { get; } = new(0x000000, 0xFFFFFF);

    /// <summary>Dark blue to yellow, in even steps of lightness.</summary>
    public static ColourScale Viridis { get; } = new(0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725);

    /// <summary>Blue, white and red, for values of either sign.</summary>
    public static ColourScale Diverging { get; } = new(0x2166AC, 0x92C5DE, 0xFFFFFF, 0xF4A582, 0xB2182B);

    public string CssGradient => $"linear-gradient(to right,{string.Join(',', stops.Select(stop => $"#{stop:x6}"))})";

    /// <summary>Red, green and blue of each level.</summary>
    public byte[] Palette()
    {
        byte[] palette = new byte[3 * Levels];
        for (int i = 0; i < palette.Length; i++)
        {
            double position = i / 3 * (stops.Length - 1.0) / (Levels - 1);
            int below = Math.Min((int)position, stops.Length - 2), shift = 16 - 8 * (i % 3);
            (byte from, byte to) = ((byte)(stops[below] >> shift), (byte)(stops[below + 1] >> shift));
            palette[i] = (byte)Math.Round(double.Lerp(from, to, position - below));
        }

        return palette;
    }
}
