<!-- The part of AdaptiveFEMSolve and AdaptiveFEMGallery that is the same in both. A property stands for the
     option that its initial_string names. -->
<Shared>
  <OutputPort index="0" name="Solution"/>
  <OutputPort index="1" name="History"/>

  <IntVectorProperty name="Degree" command="SetNumber" initial_string="degree"
                     number_of_elements="1" default_values="2">
    <IntRangeDomain name="range" min="1" max="8"/>
    <Documentation>The polynomial degree of the triangles. Higher degrees reach a small error with far fewer
      unknowns. Example: 4 for six correct digits.</Documentation>
  </IntVectorProperty>
  <IntVectorProperty name="MaxUnknowns" command="SetNumber" initial_string="max_unknowns"
                     number_of_elements="1" default_values="20000">
    <IntRangeDomain name="range" min="1"/>
    <Documentation>The run stops at the first phase that has this many nodes. Example: 200000.</Documentation>
  </IntVectorProperty>
  <DoubleVectorProperty name="Tolerance" command="SetNumber" initial_string="tolerance"
                        number_of_elements="1" default_values="0">
    <DoubleRangeDomain name="range" min="0"/>
    <Documentation>The run also stops once the error estimate is this fraction of the solution's energy norm; 0
      turns that off. Example: 1e-3.</Documentation>
  </DoubleVectorProperty>
  <IntVectorProperty name="MeasureErrors" command="SetNumber" initial_string="measure_errors"
                     number_of_elements="1" default_values="1" panel_visibility="advanced">
    <BooleanDomain name="bool"/>
    <Documentation>Measure the true errors where the exact solution is known, which can cost more than the
      solve. Example: off, when only the estimate matters.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="StopReason" command="GetStopReason" information_only="1" panel_visibility="default"
                        number_of_elements="1">
    <Documentation>Why the last run ended. Example: max_unknowns, which means that a tolerance was not
      reached.</Documentation>
  </StringVectorProperty>
  <PropertyGroup label="Accuracy">
    <Property name="Degree"/>
    <Property name="MaxUnknowns"/>
    <Property name="Tolerance"/>
    <Property name="MeasureErrors"/>
    <Property name="StopReason"/>
  </PropertyGroup>

  <IntVectorProperty name="PhasesAsTime" command="SetPhasesAsTime" number_of_elements="1" default_values="1">
    <BooleanDomain name="bool"/>
    <Documentation>On: time step k shows phase k of the refinement, starting from the input mesh; press Play.
      Off: only the final phase is shown, and time is the input's. Example: off, for an input that changes with
      time.</Documentation>
  </IntVectorProperty>
  <StringVectorProperty name="Marking" command="SetOption" initial_string="marking"
                        number_of_elements="1" default_values="growth">
    <StringListDomain name="choices">
      <String value="growth"/>
      <String value="uniform"/>
    </StringListDomain>
    <Documentation>Which triangles a phase divides. growth takes those with the largest indicators until the
      unknowns have grown by the factor Growth. Example: uniform, to see what adapting gains.</Documentation>
  </StringVectorProperty>
  <DoubleVectorProperty name="Growth" command="SetNumber" initial_string="growth"
                        number_of_elements="1" default_values="2" panel_visibility="advanced">
    <DoubleRangeDomain name="range" min="1.01"/>
    <Documentation>The unknowns of a phase over those of the one before. Example: 1.2, for a smooth
      animation.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Marking" value="growth"/>
    </Hints>
  </DoubleVectorProperty>
  <StringVectorProperty name="Indicator" command="SetOption" initial_string="indicator"
                        number_of_elements="1" default_values="hierarchical" panel_visibility="advanced">
    <StringListDomain name="choices">
      <String value="hierarchical"/>
    </StringListDomain>
    <Documentation>How the error of a triangle is estimated. Example: hierarchical, the energy that dividing it
      would add to the solution.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="Division" command="SetOption" initial_string="division"
                        number_of_elements="1" default_values="newest_vertex" panel_visibility="advanced">
    <StringListDomain name="choices">
      <String value="newest_vertex"/>
    </StringListDomain>
    <Documentation>How a triangle is divided. Example: newest_vertex, in two from the vertex that was made
      last.</Documentation>
  </StringVectorProperty>
  <StringVectorProperty name="Solver" command="SetOption" initial_string="solver"
                        number_of_elements="1" default_values="multigrid" panel_visibility="advanced">
    <StringListDomain name="choices">
      <String value="multigrid"/>
      <String value="direct"/>
    </StringListDomain>
    <Documentation>How the equations of a phase are solved. Example: direct, as a cross-check on
      multigrid.</Documentation>
  </StringVectorProperty>
  <IntVectorProperty name="Cycles" command="SetNumber" initial_string="cycles"
                     number_of_elements="1" default_values="0" panel_visibility="advanced">
    <IntRangeDomain name="range" min="0"/>
    <Documentation>The number of plain V-cycles in each phase; 0 iterates until the algebraic error is well below
      the discretization error. Example: 1, the scheme of Mitchell's thesis.</Documentation>
    <Hints>
      <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Solver" value="multigrid"/>
    </Hints>
  </IntVectorProperty>
  <IntVectorProperty name="Threads" command="SetNumber" initial_string="threads"
                     number_of_elements="1" default_values="0" panel_visibility="advanced">
    <IntRangeDomain name="range" min="0"/>
    <Documentation>The number of threads; 0 uses every core. The results do not depend on it. Example: 1, on a
      shared machine.</Documentation>
  </IntVectorProperty>
  <PropertyGroup label="Strategy">
    <Property name="PhasesAsTime"/>
    <Property name="Marking"/>
    <Property name="Growth"/>
    <Property name="Indicator"/>
    <Property name="Division"/>
    <Property name="Solver"/>
    <Property name="Cycles"/>
    <Property name="Threads"/>
  </PropertyGroup>

  <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
    <TimeStepsInformationHelper/>
    <Documentation>The time steps. Example: 0, 1, 2 for a run of three phases.</Documentation>
  </DoubleVectorProperty>

  <Hints>
    <Representation port="0" view="RenderView" type="AdaptiveFEMRepresentation"/>
    <RepresentationType port="0" view="RenderView" type="Surface With Edges"/>
    <View port="1" type="ConvergenceChartView"/>
    <PipelineIcon port="1" name="XYChartView"/>
  </Hints>
</Shared>
