<!-- ParaView's own displays and line chart under new names. When one is first made, each plugin applies its Set
     and ColourMaps hints. Of the presets, the first that this ParaView has is taken. Each plugin also turns
     the chart into one of the quantities against time, and back, while its bottom axis has one of those titles. -->
<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <PVRepresentationProxy name="AdaptiveFEMRepresentation" class="vtkPVCompositeRepresentation"
                           base_proxygroup="representations" base_proxyname="UnstructuredGridRepresentation"
                           processes="client|renderserver|dataserver">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
        <Set property="EdgeColor" values="0.15;0.15;0.15"/>
        <ColourMaps arrays="u;error;flux;level;generation;birth_phase;dual"/>
        <ColourMaps arrays="ux;uy;displacement;stress;von_mises"/>
        <ColourMaps arrays="error_indicator;dual_indicator;goal_indicator" log="1"
                    presets="Viridis (matplotlib);Viridis"/>
      </Hints>
    </PVRepresentationProxy>
    <ChartRepresentationProxy name="ConvergenceRepresentation" class="vtkConvergenceRepresentation"
                              base_proxygroup="representations" base_proxyname="XYChartRepresentation"
                              processes="client|renderserver|dataserver" post_creation="SetChartTypeToLine">
      <StringVectorProperty name="SeriesVisibility" override="1" command="SetSeriesVisibility"
                            clean_command="ClearSeriesVisibilities" repeat_command="1"
                            number_of_elements_per_command="2" element_types="2 0">
        <Documentation>Which columns of the history are drawn.</Documentation>
        <ErrorSeriesDomain name="array_list" default_mode="visibility" hide_partial_arrays="0">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="AttributeType" function="FieldDataSelection"/>
            <Property name="CompositeDataSetIndex" function="CompositeIndexSelection"/>
          </RequiredProperties>
        </ErrorSeriesDomain>
        <Hints>
          <SeriesEditor supports_reordering="1"/>
        </Hints>
      </StringVectorProperty>
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
        <Set property="AttributeType" values="6"/> <!-- rows -->
        <Set property="UseIndexForXAxis" values="0"/>
        <Set property="XArrayName" values="unknowns"/>
        <Set property="SeriesColor" values="error_estimate;0.12;0.47;0.71"/>
        <Set property="SeriesColor" values="error_bound;0.17;0.55;0.24"/>
        <Set property="SeriesColor" values="energy_error;0.89;0.42;0.04"/>
        <Set property="SeriesMarkerStyle" values="error_estimate;4"/> <!-- circle -->
        <Set property="SeriesMarkerStyle" values="error_bound;5"/> <!-- diamond -->
        <Set property="SeriesMarkerSize" values="error_estimate;8"/>
        <Set property="SeriesMarkerSize" values="error_bound;10"/>
      </Hints>
    </ChartRepresentationProxy>
  </ProxyGroup>
  <ProxyGroup name="views">
    <ContextViewProxy name="ConvergenceChartView" label="Convergence Chart View" class="vtkPVXYChartView"
                      base_proxygroup="views" base_proxyname="XYChartView"
                      representation_name="ConvergenceRepresentation"
                      processes="client|renderserver|dataserver" post_creation="SetChartTypeToLine">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
        <Set property="BottomAxisTitle" values="unknowns"/>
        <Set property="BottomAxisLogScale" values="1"/>
        <Set property="LeftAxisTitle" values="error"/>
        <Set property="LeftAxisLogScale" values="1"/>
      </Hints>
    </ContextViewProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
