<!-- ParaView's own displays and line chart under new names, which lets vtkSMAdaptiveFEMLook set them up. -->
<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <PVRepresentationProxy name="AdaptiveFEMRepresentation" class="vtkPVCompositeRepresentation"
                           base_proxygroup="representations" base_proxyname="UnstructuredGridRepresentation"
                           processes="client|renderserver|dataserver">
      <Hints>
        <InitializationHelper class="vtkSMAdaptiveFEMLook"/>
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
      </Hints>
    </ContextViewProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
