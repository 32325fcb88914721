namespace FusionBridge.Alignment;

/// <summary>The rows of an image's normal equations. The last is the right-hand side.</summary>
internal static class Unknown
{
    /// <summary>Turns about the image's x and y and about the beam, in radians.</summary>
    public const int TiltX = 0, TiltY = 1, InPlane = 2;

    /// <summary>In Å.</summary>
    public const int ShiftX = 3, ShiftY = 4;

    /// <summary>The image's strength over the reference's, less one.</summary>
    public const int Contrast = 5;

    /// <summary>The two pure shears of the image: along its axes, and along its diagonals.</summary>
    public const int ShearAxial = 6, ShearDiagonal = 7;

    public const int Residual = 8;

    /// <summary>How many of the first are fitted for each image. The shears only test the reference's shape.</summary>
    public const int Fitted = 6;
}
