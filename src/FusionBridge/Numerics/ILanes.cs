namespace FusionBridge.Numerics;

/// <summary>The arithmetic that butterflies need of complex numbers in SIMD lanes.</summary>
internal interface ILanes<T>
    where T : ILanes<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, float factor);

    /// <summary>this·(re + i·im).</summary>
    T Times(float re, float im);

    /// <summary>this + i·other.</summary>
    T PlusI(T other);

    /// <summary>this − i·other.</summary>
    T MinusI(T other);

    /// <summary>this + other·factor.</summary>
    T Plus(T other, float factor);
}
